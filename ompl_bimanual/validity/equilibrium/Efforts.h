#pragma once

#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/equilibrium/Equilibrium.h"

namespace ompl::bimanual::detail {

/// What the arms can exert on the object in `state`, with `share` of each joint's effort, of which moving themselves
/// takes `own`. With `only`, the other arm has let go.
ArmLimits limitsAt(const CellModel& cell, const Configuration& state, const std::array<Joints, 2>& own, double share,
                   std::optional<int> only = {});
/// The same for arms that stand still.
ArmLimits limitsAt(const CellModel& cell, const Configuration& state, double share, std::optional<int> only = {});

/// The effort of each joint for each unit of a gripper's wrench, as Split has it.
Jacobian leversAt(const CellModel& cell, int arm, const Configuration& state);

/// The limit that the last demand owes most to, such as "left/joint_2, whose effort is limited to 150".
std::string bindingLimit(const Robot& robot, const ArmLimits& limits);

}  // namespace ompl::bimanual::detail
