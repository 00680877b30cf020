#include "ompl_bimanual/apps/init/Homes.h"

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/io/robots/ArmJoints.h"
#include "ompl_bimanual/io/robots/Resource.h"
#include "ompl_bimanual/io/robots/Risks.h"
#include "ompl_bimanual/io/robots/UrdfFile.h"
#include "ompl_bimanual/model/bodies/ArmBodies.h"
#include "ompl_bimanual/model/bodies/SelfPairs.h"
#include "ompl_bimanual/model/kinematics/ToolLanes.h"
#include "ompl_bimanual/model/robot/Dynamics.h"
#include "ompl_bimanual/validity/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

namespace {

std::vector<double> nearZero(const Chain& chain) {
  std::vector<double> values;
  for (const urdf::Joint* joint : chain) {
    const bool limited = joint->type != urdf::Joint::CONTINUOUS;
    const double inset = limited ? 0.15 * (joint->limits->upper - joint->limits->lower) : 0;
    const double value =
        limited ? std::max(joint->limits->lower + inset, std::min(0.0, joint->limits->upper - inset)) : 0;
    values.push_back(std::round(1000 * value) / 1000);
  }
  return values;
}

class HomeSearch {
 public:
  HomeSearch(const Arms& arms, const TreeStore& store, int index, const Joints& otherHome)
      : arm_(*arms[index]),
        other_(*arms[1 - index]),
        store_(store),
        otherPoses_(other_.linkPoses(otherHome, other_.command.open)) {
    trees_.reserve(arm_.links.size());
    for (const Link& link : arm_.links) trees_.push_back(store.treeOf(link));
    pairs_ = unjoinedPairs(arm_);
    std::erase_if(pairs_, [&](const auto& pair) {
      return touchNearlyAlways(arm_, [&](const std::vector<Pose>& poses) { return touch(pair, poses); });
    });
  }

  Joints run(const Srdf& srdf) const {
    constexpr int kTries = 1500;
    for (const char* name : {"ready", "home", "up"}) {
      for (auto [state, end] = srdf.states.equal_range(name); state != end; ++state) {
        Joints q = arm_.home;
        for (int j = 0; j < q.size(); ++j)
          if (const auto value = state->second.find(arm_.joints[j].name);
              value != state->second.end() && !arm_.joints[j].isHeld())
            q[j] = value->second;
        if (q != arm_.home && q.allFinite() && arm_.withinLimits(q) && faultsAt(q) == 0) return q;
      }
    }
    Random random(1);
    Joints best = arm_.home;
    std::pair least(faultsAt(best), awkwardness(best));
    for (int attempt = 0; attempt < kTries; ++attempt) {
      Joints q = best;
      for (int j = 0; j < q.size(); ++j)
        if (random.below(2) == 0 && !arm_.joints[j].isHeld())
          q[j] = std::round(10 * (q[j] + random.uniform(-1, 1) * (attempt % 2 == 0 ? 0.3 : 1.5))) / 10 + 0.0;
      if (!arm_.withinLimits(q) || (least.first == 0 && awkwardness(q) >= least.second)) continue;
      if (const std::pair cost(faultsAt(q), awkwardness(q)); cost < least) std::tie(least, best) = std::pair(cost, q);
    }
    return best;
  }

  std::vector<std::array<std::string, 2>> touchingAt(const Joints& q) const {
    const std::vector<Pose> poses = arm_.linkPoses(q, arm_.command.open);
    std::vector<std::array<std::string, 2>> names;
    for (const auto& pair : pairs_)
      if (touch(pair, poses)) names.push_back({arm_.links[pair.first].name, arm_.links[pair.second].name});
    return names;
  }

 private:
  bool touch(const std::pair<int, int>& pair, const std::vector<Pose>& poses) const {
    return trees_[pair.first]->isNear(*trees_[pair.second], relative(poses[pair.first], poses[pair.second]),
                                      {kFlushGap});
  }

  int faultsAt(const Joints& q) const {
    constexpr double kApart = 0.03;
    const std::vector<Pose> poses = arm_.linkPoses(q, arm_.command.open);
    auto faults = std::ranges::count_if(pairs_, [&](const auto& pair) { return touch(pair, poses); });
    for (std::size_t i = 0; i < poses.size() && arm_.sharesRobot; ++i)
      for (std::size_t j = 0; j < otherPoses_.size() && arm_.links[i].frame > 1 && trees_[i] != nullptr; ++j)
        if (const BoxTree* tree = store_.treeOf(other_.links[j]);
            tree != nullptr && other_.links[j].frame > 1 &&
            trees_[i]->isNear(*tree, relative(poses[i], otherPoses_[j]), {kApart}))
          ++faults;
    const bool isLow = arm_.toolPose(q).translation().z() < arm_.reach.shoulder.z() - 0.1 * arm_.reach.radius;
    return static_cast<int>(faults) +
           (isLow || droopAt(arm_, q) || !arm_.keepsClampGuard(q, q) || !isClearOfSingularity(arm_, q, 0.02) ? 1 : 0);
  }

  double awkwardness(const Joints& q) const {
    const Vector3 out = (arm_.toolPose(q).translation() - arm_.reach.shoulder) / arm_.reach.radius;
    return 2 * out.head<2>().norm() + std::abs(1.1 - out.z()) + 0.1 * (q - arm_.home).norm();
  }

  const Arm& arm_;
  const Arm& other_;
  const TreeStore& store_;
  std::vector<Pose> otherPoses_;
  std::vector<const BoxTree*> trees_;
  std::vector<std::pair<int, int>> pairs_;
};

}  // namespace

void chooseHomes(std::array<ArmDescription, 2>& arms, const SearchPath& searchPath, const Srdf& srdf) {
  const UrdfFile file(resolve(arms[0].urdf, searchPath), searchPath, arms[0].xacroArguments);
  for (ArmDescription& arm : arms) arm.home = nearZero(driversOf(file, movingJointsTo(file, arm)));
  const Arms models = loadArmsAtRisk(arms, searchPath);
  const TreeStore store(models);
  const auto homeOf = [&](int a, const Joints& otherHome) {
    const HomeSearch search(models, store, a, otherHome);
    Joints home = search.run(srdf);
    std::ranges::copy(search.touchingAt(home), std::back_inserter(arms[0].disabledCollisions));
    return home;
  };
  const Joints first = homeOf(0, models[1]->home);
  const Joints second = models[0]->sharesRobot ? homeOf(1, first) : first;
  arms[1].disabledCollisions = arms[0].disabledCollisions;
  arms[0].home.assign(first.begin(), first.end());
  arms[1].home.assign(second.begin(), second.end());
}

}  // namespace ompl::bimanual::detail
