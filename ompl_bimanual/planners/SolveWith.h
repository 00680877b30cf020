#pragma once

#include "ompl_bimanual/planners/PlannerBase.h"
#include "ompl_bimanual/verdicts/Outcome.h"

namespace ompl::bimanual::detail {

/// Runs one of our planners on a problem of its own.
std::optional<Waypoints> solveWith(PlannerBase& planner, const Configuration& start, const base::GoalPtr& goal,
                                   const StopCondition& stop);

}  // namespace ompl::bimanual::detail
