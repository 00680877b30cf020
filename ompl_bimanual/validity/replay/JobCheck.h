#pragma once

#include "ompl_bimanual/manipulation/Job.h"

namespace ompl::bimanual::detail {

/// For a plan that has waypoints.
inline const Configuration& startOf(const Plan& plan) { return plan.segments.front().waypoints.front().configuration; }
inline const Configuration& endOf(const Plan& plan) { return plan.segments.back().waypoints.back().configuration; }

/// With the object of the move with this index, if that stays at `pose`.
CellPtr cellAfter(const CellPtr& cell, const AfterMove& after, const Pose& pose, std::size_t index);

/// With the box that the arms must be outside, if there is one, as an obstacle. Ask it about the arms alone.
CellPtr cellWhileWaiting(const CellPtr& cell, const AfterMove& after);

}  // namespace ompl::bimanual::detail
