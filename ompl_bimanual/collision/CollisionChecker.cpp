#include "ompl_bimanual/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

std::vector<std::pair<int, int>> selfPairs(const Arm& arm, const std::function<bool(int, int)>& touchAtHome) {
  std::vector<std::pair<int, int>> pairs;
  for (int j = 0; j < std::ssize(arm.links); ++j) {
    for (int i = 0; i < j; ++i) {
      const Link& a = arm.links[i];
      const Link& b = arm.links[j];
      const bool joined =
          a.frame == b.frame || arm.frames[a.frame].parent == b.frame || arm.frames[b.frame].parent == a.frame;
      const bool exempt = a.shapes.empty() || b.shapes.empty() || joined || (arm.inGripper(a) && arm.inGripper(b));
      if (!exempt && !arm.disabledPairs.contains(std::minmax(a.name, b.name)) && !touchAtHome(i, j))
        pairs.emplace_back(i, j);
    }
  }
  return pairs;
}

}  // namespace ompl::bimanual::detail
