#include "ompl_bimanual/layout/ArmLayout.h"

#include "ompl_bimanual/collision/ArmBodies.h"
#include "ompl_bimanual/collision/CollisionChecker.h"
#include "ompl_bimanual/robot/Resource.h"
#include "ompl_bimanual/robot/UrdfFile.h"
#include "ompl_bimanual/util/Errors.h"

namespace ompl::bimanual::detail {
namespace {

/// The first link behind the longest run of joints, not counting those that branch off to fingers.
std::string guessFlange(const UrdfFile& file) {
  const auto moves = [](const auto& self, const UrdfFile& urdf, const urdf::Joint& joint) -> bool {
    return joint.type != urdf::Joint::FIXED ||
           std::ranges::any_of(urdf.link(joint.child_link_name).child_joints,
                               [&](const auto& next) { return self(self, urdf, *next); });
  };
  const urdf::Link* link = &file.root();
  for (;;) {
    std::vector<const urdf::Joint*> onward;
    for (const auto& joint : link->child_joints)
      if (moves(moves, file, *joint)) onward.push_back(joint.get());
    if (onward.size() != 1) break;
    link = &file.link(onward[0]->child_link_name);
  }
  // By ROS-Industrial's convention, a gripper is mounted on `tool0`.
  return file.hasLink("tool0") && file.chainTo("tool0") == file.chainTo(link->name) ? "tool0" : link->name;
}

/// Links that touch at home are never checked against each other, so first of all as few as possible must.
std::pair<std::size_t, double> awkwardness(const Arm& arm, const std::vector<const BoxTree*>& trees, const Joints& q) {
  const std::vector<Pose> poses = arm.linkPoses(q, arm.gripper.open);
  std::size_t touching = 0;
  selfPairs(arm, [&](int i, int j, const std::vector<Pose>& /*atHome*/) {
    touching += trees[i]->isNear(*trees[j], relative(poses[i], poses[j]), {}) ? 1 : 0;
    return false;
  });
  const Pose tool = arm.toolPose(q);
  const Vector3 out = (tool.translation() - arm.reach.shoulder) / arm.reach.radius;
  const double singular = arm.isClearOfSingularity(q, 0.02) ? 0 : 1;
  return {touching, singular + 2 * out.head<2>().norm() + std::abs(1.1 - out.z()) + 0.1 * (q - arm.home).norm()};
}

}  // namespace

void completeArm(ArmDescription& arm, const SearchPath& searchPath) {
  constexpr int kTries = 1500;
  const UrdfFile file(resolve(arm.urdf, searchPath), searchPath.packages, arm.xacroArguments);
  if (arm.flange.empty()) arm.flange = guessFlange(file);
  const auto chain = file.chainTo(arm.flange);
  if (chain.size() < 6)
    reject("{}: only {} joints lead to '{}'; name the arm's last link with --flange", arm.urdf, chain.size(),
           arm.flange);
  arm.home.clear();
  for (const urdf::Joint* joint : chain) {
    const bool limited = joint->type != urdf::Joint::CONTINUOUS;
    const double inset = limited ? 0.15 * (joint->limits->upper - joint->limits->lower) : 0;
    arm.home.push_back(limited ? std::max(joint->limits->lower + inset, std::min(0.0, joint->limits->upper - inset))
                               : 0);
  }
  ArmDescription other = arm;
  other.base = shifted(arm.base, Vector3::UnitY());
  const Arms arms = loadArms({arm, other}, searchPath);
  const Arm& model = *arms[0];
  const TreeStore store(arms);
  std::vector<const BoxTree*> trees;
  trees.reserve(model.links.size());
  for (const Link& link : model.links) trees.push_back(store.treeOf(link));

  Random random(1);
  Joints best = model.home;
  auto least = awkwardness(model, trees, best);
  for (int attempt = 0; attempt < kTries; ++attempt) {
    Joints q = best;
    for (int j = 0; j < model.size(); ++j)
      if (random.below(2) == 0)
        q[j] = std::round(10 * (q[j] + random.uniform(-1, 1) * (attempt % 2 == 0 ? 0.3 : 1.5))) / 10;
    if (!model.withinLimits(q)) continue;
    if (const auto cost = awkwardness(model, trees, q); cost < least) std::tie(least, best) = std::pair(cost, q);
  }
  arm.home.assign(best.begin(), best.end());
}

}  // namespace ompl::bimanual::detail
