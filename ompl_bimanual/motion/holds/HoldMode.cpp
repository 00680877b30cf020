#include "ompl_bimanual/motion/holds/HoldMode.h"

namespace ompl::bimanual::detail {

HoldMode HoldMode::of(const GraspSet& grasps, const HoldPair& holds) {
  HoldMode mode;
  for (int a = 0; a < 2; ++a) mode.arms[a] = {grasps[a][holds[a].grasp], holds[a].branch, holds[a].grasp};
  return mode;
}

HoldMode HoldMode::at(const CellModel& cell, const Configuration& state) {
  HoldMode mode;
  for (int a = 0; a < 2; ++a) {
    const Pose tool = relative(state.object, cell.arm(a).toolPose(state.arms[a]));
    if (const auto grasp = cell.grasping.gripper(a).holding(tool, state.grippers[a]))
      mode.arms[a] = {*grasp, branchOf(cell.robot, a, state.arms[a])};
  }
  return mode;
}

HoldMode HoldMode::measuredAt(const CellModel& cell, const Configuration& state) const {
  HoldMode mode = at(cell, state);
  for (int a = 0; a < 2; ++a) {
    std::optional<OfArm>& own = mode.arms[a];
    if (const std::optional<OfArm>& other = arms[a]; own && other) own->index = other->index;
  }
  return mode;
}

std::optional<HoldPair> HoldMode::holdsAt(const Search& search, const Configuration& state) const {
  HoldPair holds;
  for (int a = 0; a < 2; ++a) {
    const std::optional<OfArm>& own = arms[a];
    // A certificate's motions may be searched beside another set than its own.
    if (!own || !own->index || *own->index >= std::ssize(search.grasps[a]) ||
        !isNear(search.grasps[a][*own->index].tool, own->grasp.tool, kSlipMetres, kSlipRadians))
      return std::nullopt;
    holds[a] = {*own->index, own->branch, state.arms[a], search.cell.stances.nearest(state.arms[0], state.object)};
  }
  return holds;
}

}  // namespace ompl::bimanual::detail
