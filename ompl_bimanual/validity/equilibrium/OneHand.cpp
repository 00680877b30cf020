#include "ompl_bimanual/validity/equilibrium/OneHand.h"

#include "ompl_bimanual/validity/equilibrium/QuasiStaticCheck.h"

namespace ompl::bimanual::detail {

bool keepsAlone(const CellModel& cell, const Configuration& state, int arm) {
  const auto grasp = cell.grasping.gripper(arm).holding(relative(state.object, cell.arm(arm).toolPose(state.arms[arm])),
                                                        state.grippers[arm]);
  return grasp && QuasiStaticCheck(cell, *grasp, *grasp, 1, arm).holds(state);
}

bool keepsAlone(const CellModel& cell, const Configuration& state, int arm, const Grasp& grasp) {
  return QuasiStaticCheck(cell, grasp, grasp, kWeightReserve, arm).holds(state);
}

}  // namespace ompl::bimanual::detail
