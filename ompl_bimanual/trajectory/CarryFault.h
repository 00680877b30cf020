#pragma once

#include "ompl_bimanual/cell/CellModel.h"

namespace ompl::bimanual::detail {

/// Judges `lift` and the ways out of nests on all the poses between taking hold of the object and letting go of it.
/// `rests` is false for an end that is held. It shares nothing with the planner's CarryRules. Empty if there is no
/// fault.
std::string carryFault(const CellModel& cell, std::span<const Pose> waypoints, std::array<bool, 2> rests);

}  // namespace ompl::bimanual::detail
