#pragma once

#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// The first state of a transit that leaves `held`, or the last of one that leads there, in which the tools are clear
/// of the object. Its grippers are open.
Configuration firstClearState(const CellModel& cell, const Configuration& held, const Plan& transit);

/// A cell in which the arms must be free while they pause, with where the object is in it.
struct PauseCondition {
  const CellModel& cell;
  Pose object;
};

/// Some states that meet all the conditions, the quickest to reach from `start` first. That is `start` itself if it
/// does.
Waypoints pausesNear(const Configuration& start, std::span<const PauseCondition> conditions, std::uint32_t seed);

}  // namespace ompl::bimanual::detail
