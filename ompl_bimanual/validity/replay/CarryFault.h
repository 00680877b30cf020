#pragma once

#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

struct CarryFault {
  std::string reason;
  std::size_t waypoint = 0;  ///< The first at or after the fault.
};

/// Judges `lift` and the ways out of nests on all the poses between taking hold of the object and letting go of it.
/// `rests` is false for an end that is held. It shares nothing with the planner's CarryRules.
std::optional<CarryFault> findCarryFault(const CellModel& cell, std::span<const Pose> waypoints,
                                         std::array<bool, 2> rests);

/// Only its reason. Empty if there is no fault.
inline std::string carryFault(const CellModel& cell, std::span<const Pose> waypoints, std::array<bool, 2> rests) {
  return findCarryFault(cell, waypoints, rests).value_or(CarryFault{}).reason;
}

}  // namespace ompl::bimanual::detail
