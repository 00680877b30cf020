#include "ompl_bimanual/collision/CollisionChecker.h"

#include <boost/container/small_vector.hpp>

#include "ompl_bimanual/util/Random.h"

namespace ompl::bimanual::detail {

namespace {

using Lines = boost::container::small_vector<Line, 2 * kBatchLimit>;

/// From each state to the one that is `step` later.
Lines linesOf(std::span<const Configuration> states, std::size_t step) {
  Lines lines;
  for (std::size_t i = step; i < states.size(); ++i) lines.push_back({&states[i - step], &states[i]});
  return lines;
}

}  // namespace

bool CollisionChecker::isFreePath(std::span<const Configuration> path, const Scope& scope) const {
  return allAreFree(spanOf(linesOf(path, 1)), scope);
}

bool CollisionChecker::statesAreFree(std::span<const Configuration> states, const Scope& scope) const {
  return allAreFree(spanOf(linesOf(states, 0)), scope);
}

BatchMask CollisionChecker::whichStatesAreFree(std::span<const Configuration> states, const Scope& scope) const {
  return whichAreFree(spanOf(linesOf(states, 0)), scope);
}

namespace {

int jointsBetween(const Arm& arm, int first, int second) {
  int joints = 0;
  for (; first != second; ++joints) {
    int& outer = first > second ? first : second;
    outer = arm.frames[outer].parent;
  }
  return joints;
}

bool touchNearlyAlways(const Arm& arm, int i, int j, const LinksTouch& touch) {
  constexpr int kSamples = 60;
  Random random(1);
  int apart = 0;
  for (int sample = 0; sample < kSamples && apart <= kSamples / 10; ++sample) {
    Joints q = arm.home;
    for (int k = 0; k < arm.size(); ++k) q[k] = random.uniform(arm.joints[k].lower, arm.joints[k].upper);
    apart += touch(i, j, arm.linkPoses(q, arm.gripper.open)) ? 0 : 1;
  }
  return apart <= kSamples / 10;
}

}  // namespace

std::vector<std::pair<int, int>> selfPairs(const Arm& arm, const LinksTouch& touch) {
  const std::vector<Pose> atHome = arm.linkPoses(arm.home, arm.gripper.open);
  std::vector<std::pair<int, int>> pairs;
  for (int j = 0; j < std::ssize(arm.links); ++j) {
    for (int i = 0; i < j; ++i) {
      const Link& a = arm.links[i];
      const Link& b = arm.links[j];
      const bool joined =
          a.frame == b.frame || arm.frames[a.frame].parent == b.frame || arm.frames[b.frame].parent == a.frame;
      const bool exempt = a.shapes.empty() || b.shapes.empty() || joined || (arm.inGripper(a) && arm.inGripper(b));
      if (exempt || arm.disabledPairs.contains(std::minmax(a.name, b.name))) continue;
      const bool byDesign =
          touch(i, j, atHome) && (jointsBetween(arm, a.frame, b.frame) <= 2 || touchNearlyAlways(arm, i, j, touch));
      if (!byDesign) pairs.emplace_back(i, j);
    }
  }
  return pairs;
}

}  // namespace ompl::bimanual::detail
