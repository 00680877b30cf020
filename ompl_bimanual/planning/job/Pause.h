#pragma once

#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// From `held`, with the grippers opened, each tool backs off straight until it is just clear of the object. The arms
/// stop there, so each millimetre more would cost time.
Configuration firstClearState(const CellModel& cell, const Configuration& held);

/// A cell in which the arms must be free while they pause, with where the object is in it.
struct PauseCondition {
  const CellModel& cell;
  Pose object;
};

/// Some states that meet all the conditions, the quickest to reach from `start` first. That is `start` itself if it
/// does.
Waypoints pausesNear(const Configuration& start, std::span<const PauseCondition> conditions, std::uint32_t seed);

}  // namespace ompl::bimanual::detail
