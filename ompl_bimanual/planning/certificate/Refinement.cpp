#include "ompl_bimanual/planning/certificate/Refinement.h"

#include <numeric>
#include <set>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/planning/certificate/Groups.h"
#include "ompl_bimanual/planning/certificate/Landings.h"
#include "ompl_bimanual/planning/planners/FlipHeuristic.h"
#include "ompl_bimanual/planning/planners/TypeB.h"
#include "ompl_bimanual/planning/verdicts/Obstructions.h"

namespace ompl::bimanual::detail {
namespace {

/// Looks for one transfer out of a component.
class WayOut {
 public:
  WayOut(const Search& search, const LocalPlanners& planners, const GraspableSet& set, const Component& component,
         Random random)
      : refined_(search),
        planners_(planners),
        cell_(search.cell),
        own_(component),
        others_{set.grid, {}},
        random_(random) {
    std::ranges::copy_if(set.components, std::back_inserter(others_.components),
                         [&](const Component& other) { return other.group != component.group && !other.isSpeck; });
  }

  /// Empty if none is found.
  Waypoints find(int takeOffs) {
    Waypoints motion;
    for (int attempt = 0; attempt < takeOffs && motion.empty() && !others_.components.empty() && !refined_.stop();
         ++attempt) {
      const GraspSet grasps{sampleOf(refined_.grasps[0]), sampleOf(refined_.grasps[1])};
      motion = leave({cell_, grasps, refined_.stop, refined_.transitPlanner}, takeOff(attempt));
    }
    return motion;
  }

 private:
  std::vector<Grasp> sampleOf(const std::vector<Grasp>& grasps) {
    constexpr std::size_t kSampled = 1500;
    std::vector<std::size_t> order(grasps.size());
    std::iota(order.begin(), order.end(), 0);
    std::vector<Grasp> sample;
    for (std::size_t i = 0; i < std::min(kSampled, order.size()); ++i) {
      std::swap(order[i], order[i + random_.below(order.size() - i)]);
      sample.push_back(grasps[order[i]]);
    }
    return sample;
  }

  /// Every other one is where a flip to some other class is likeliest to work.
  Pose takeOff(int attempt) {
    constexpr double kWidestSpread = 1.2;
    int point = own_.points[random_.below(own_.points.size())];
    const Level& target = others_.components[random_.below(others_.components.size())].level;
    if (attempt % 2 == 0 && !own_.isSpeck && !own_.level.nest && !target.nest) {
      const Joints shared = cell_.stances.at(0, others_.poseOf(cell_, own_, point));
      const double spread = random_.uniform(0, kWidestSpread);
      point = others_.nearestPoint(
          own_, takeOffOfFlip(cell_, shared, own_.level.placementClass, target.placementClass, spread, random_));
    }
    return others_.poseOf(cell_, own_, point);
  }

  /// Some anywhere, some nearby on the same level, and some to which the object only tips over.
  std::vector<Pose> landingsFrom(const Pose& from) {
    constexpr int kAnywhere = 120;
    constexpr int kNear = 40;
    constexpr int kFlipsToEach = 24;
    constexpr double kWidestSpread = 3;
    std::vector<Pose> landings = sampleLandings(cell_, &others_, std::nullopt, kAnywhere, random_);
    for (const auto& [index, point, distance] : others_.near(cell_, from, kNear))
      landings.push_back(others_.poseOf(cell_, others_.components[index], point));
    for (const Component& other : others_.components) {
      std::set<int> points;
      for (int flip = 0; flip < kFlipsToEach && !other.level.nest; ++flip) {
        const double spread = random_.uniform(0, kWidestSpread);
        points.insert(
            others_.nearestPoint(other, landingOfFlip(cell_, from, other.level.placementClass, spread, random_)));
      }
      for (const int point : points) landings.push_back(others_.poseOf(cell_, other, point));
    }
    return landings;
  }

  Waypoints leave(const Search& search, const Pose& from) {
    constexpr std::size_t kStraightTries = 16;
    constexpr int kSearchedTries = 2;
    // So that another take-off from the same point does not try the same landings.
    constexpr double kMostNoise = 2;
    std::vector<Pose> landings = landingsFrom(from);
    if (heavinessAt(cell_, from).toTip) std::erase_if(landings, [&](const Pose& to) { return !onOneLevel(from, to); });
    if (landings.empty()) return {};
    const ReachableHolds reachable(search, cell_.home(from), 2 * usualHolds(cell_.robot));
    if (reachable.sample().holds[0].empty() || reachable.sample().holds[1].empty()) return {};

    std::vector<double> seconds = reachable.secondsTo(search, landings);
    for (double& guess : seconds) guess *= random_.uniform(1, kMostNoise);
    const SearchBudget budget{.treeIterations = 150};
    // Many short tries find a way as soon as a few long ones, and fail far sooner where there is none.
    const HoldOptions options{.pool = 64, .trials = 12};
    HoldsAtPose here(search, from, reachable.holds());
    for (int searched = 0; const std::size_t index : cheapest(seconds, kStraightTries)) {
      const Pose& to = landings[index];
      auto transfer = straightTransfer(planners_, here, to, options, true, budget, random_);
      if (!transfer && searched++ < kSearchedTries) {
        transfer = regraspingTransfer(planners_, here, to, options, budget, random_);
        if (!transfer) transfer = searchedTransfer(planners_, here, to, options, budget, random_);
      }
      if (transfer) return std::move(transfer->motion);
    }
    return {};
  }

  const Search& refined_;
  const LocalPlanners& planners_;
  const CellModel& cell_;
  const Component& own_;
  GraspableSet others_;
  Random random_;
};

}  // namespace

std::vector<Waypoints> findWaysOut(const Search& search, const LocalPlanners& planners, const GraspableSet& set,
                                   const std::vector<std::pair<const Component*, int>>& takeOffs, Random random) {
  constexpr int kTakeOffsOfTask = 8;
  // Tasks run in waves of a fixed size, so that a component which is done drops out whatever the threads are.
  constexpr int kTasksOfWave = 8;
  constexpr std::size_t kEnough = 2;
  // Where there are ways at all, the first wave nearly always has one.
  constexpr std::size_t kMostTasksInVain = std::size_t{3} * kTasksOfWave;
  const std::uint32_t seed = random.seed();
  std::vector<std::pair<const Component*, int>> left = takeOffs;
  std::vector<std::size_t> foundFor(left.size());
  std::vector<Waypoints> all;
  for (std::size_t stream = 0; !search.stop() && (stream < kMostTasksInVain || !all.empty());) {
    std::vector<std::pair<std::size_t, int>> tasks;
    for (bool more = true; more && std::ssize(tasks) < kTasksOfWave;) {
      more = false;
      for (std::size_t i = 0; i < left.size(); ++i) {
        if (left[i].second <= 0 || foundFor[i] >= (left[i].first->isSpeck ? 1 : kEnough)) continue;
        tasks.emplace_back(i, std::min(left[i].second, kTakeOffsOfTask));
        left[i].second -= kTakeOffsOfTask;
        more = more || !left[i].first->isSpeck;
      }
    }
    if (tasks.empty()) break;
    std::vector<Waypoints> found(tasks.size());
    parallelFor(tasks.size(), [&](std::size_t task) {
      found[task] = WayOut(search, planners, set, *left[tasks[task].first].first, Random(seed, stream + task))
                        .find(tasks[task].second);
    });
    stream += tasks.size();
    for (std::size_t task = 0; task < tasks.size(); ++task) {
      if (found[task].empty()) continue;
      ++foundFor[tasks[task].first];
      all.push_back(std::move(found[task]));
    }
  }
  return all;
}

std::vector<const Component*> cutOffComponents(const CertificateData& data) {
  const std::vector<Level> unreached = unreachedLevels(data);
  const bool skipsSpecks = lacksLargeParts(data);
  std::vector<const Component*> cutOff;
  for (const Component& component : data.graspable.components)
    if (component.group != 0 && !(skipsSpecks && component.isSpeck) &&
        (data.coverage < kLeastCoverage || std::ranges::count(unreached, component.level) > 0))
      cutOff.push_back(&component);
  return cutOff;
}

std::vector<Waypoints> findRefinedTransfers(const Search& search, const LocalPlanners& planners,
                                            const CertificateData& data, GraspSet& grasps, Random random) {
  constexpr double kTakeOffs = 400;
  const std::vector<const Component*> cutOff = cutOffComponents(data);
  const GraspSet* refined = cutOff.empty() ? nullptr : search.cell.grasping.grasps(GraspSpacing::Refined, search.stop);
  if (refined == nullptr) return {};
  const auto weightOf = [](const Component* component) { return std::sqrt(component->points.size()); };
  double weights = 0;
  for (const Component* component : cutOff) weights += weightOf(component);
  std::vector<std::pair<const Component*, int>> takeOffs;
  takeOffs.reserve(cutOff.size());
  for (const Component* component : cutOff)
    takeOffs.emplace_back(component, static_cast<int>(kTakeOffs * weightOf(component) / weights + random.uniform()));
  std::vector<Waypoints> transfers = findWaysOut({search.cell, *refined, search.stop, search.transitPlanner}, planners,
                                                 data.graspable, takeOffs, random);
  for (const Waypoints& transfer : transfers)
    for (const Configuration* end : {&transfer.front(), &transfer.back()})
      for (int a = 0; a < 2; ++a)
        if (const auto index = graspOf(search.cell.robot, a, (*refined)[a], *end);
            index && !graspOf(search.cell.robot, a, grasps[a], *end))
          grasps[a].push_back((*refined)[a][*index]);
  return transfers;
}

}  // namespace ompl::bimanual::detail
