#include "ompl_bimanual/model/bodies/SelfPairs.h"

#include "ompl_bimanual/base/Random.h"

namespace ompl::bimanual::detail {

bool touchNearlyAlways(const Arm& arm, const std::function<bool(const std::vector<Pose>&)>& touch) {
  constexpr int kSamples = 60;
  Random random(1);
  int apart = 0;
  for (int sample = 0; sample < kSamples && apart <= kSamples / 10; ++sample) {
    Joints q = arm.home;
    for (int k = 0; k < arm.size(); ++k) q[k] = random.uniform(arm.joints[k].lower, arm.joints[k].upper);
    apart += touch(arm.linkPoses(q, arm.command.open)) ? 0 : 1;
  }
  return apart <= kSamples / 10;
}

std::vector<std::pair<int, int>> unjoinedPairs(const Arm& arm) {
  std::vector<std::pair<int, int>> pairs;
  for (int j = 0; j < std::ssize(arm.links); ++j) {
    for (int i = 0; i < j; ++i) {
      const Link& a = arm.links[i];
      const Link& b = arm.links[j];
      const bool isJoined = a.frame == b.frame || b.parent == i || (arm.inGripper(a) && arm.inGripper(b));
      if (!isJoined && !a.shapes.empty() && !b.shapes.empty() && !arm.exemptions.lists(a.name, b.name))
        pairs.emplace_back(i, j);
    }
  }
  return pairs;
}

std::vector<std::pair<int, int>> selfPairs(const Arm& arm, const LinksTouch& touch) {
  const std::vector<Pose> atHome = arm.linkPoses(arm.home, arm.command.open);
  std::vector<std::pair<int, int>> pairs = unjoinedPairs(arm);
  std::erase_if(pairs, [&](const auto& pair) {
    const auto touches = [&](const std::vector<Pose>& poses) { return touch(pair.first, pair.second, poses); };
    return touches(atHome) && touchNearlyAlways(arm, touches);
  });
  return pairs;
}

}  // namespace ompl::bimanual::detail
