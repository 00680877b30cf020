#pragma once

#include <optional>
#include <string>
#include "ompl_bimanual/manipulation/Job.h"
#include "ompl_bimanual/validity/replay/PlanFault.h"

namespace ompl::bimanual::detail {

/// For a plan that has waypoints.
inline const Configuration& startOf(const Plan& plan) { return plan.segments.front().waypoints.front().configuration; }
inline const Configuration& endOf(const Plan& plan) { return plan.segments.back().waypoints.back().configuration; }

/// What later moves call the object that the move with this index has left.
std::string nameOfStayed(std::size_t index);

/// With the object of the move with this index, if that stays at `pose`.
CellPtr cellAfter(const CellPtr& cell, const AfterMove& after, const Pose& pose, std::size_t index);

/// With the box that the arms must be outside, if there is one, as an obstacle. Ask it about the arms alone.
CellPtr cellWhileWaiting(const CellPtr& cell, const AfterMove& after);

struct JobFault {
  std::size_t move = 0;  ///< An index.
  PlanFault fault;       ///< Its reason names the move, and its time counts from the start of that move.
};
/// checkJob(), which also tells where the fault is.
std::optional<JobFault> findJobFault(const CellPtr& cell, const JobPlan& plan, const WorkOptions& options);

}  // namespace ompl::bimanual::detail
