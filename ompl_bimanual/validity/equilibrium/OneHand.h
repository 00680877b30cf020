#pragma once

#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Does this arm's gripper hold the object in `state`, and keep it still alone, with whatever it leans on?
bool keepsAlone(const CellModel& cell, const Configuration& state, int arm);
/// The same for a grasp that is known, with the planners' reserve.
bool keepsAlone(const CellModel& cell, const Configuration& state, int arm, const Grasp& grasp);

}  // namespace ompl::bimanual::detail
