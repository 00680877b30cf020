#pragma once

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/cell/StateFilter.h"
#include "ompl_bimanual/planners/PlannerBase.h"

namespace ompl::bimanual::detail {

/// An OMPL problem definition in our terms.
struct Problem {
  const CellModel& cell;
  Configuration start;
  /// With `goalClass`, its object pose means nothing.
  Configuration goal;
  std::optional<int> goalClass;
  bool goalIsState;  ///< If not, it is a PlacementGoal, which leaves a closed chain's joints free.
  StopCondition stop;
  StateFilter filter;
  Random random;
};

struct Outcome {
  using Status = base::PlannerStatus::StatusType;

  static Outcome solved(Waypoints path) { return {Status::EXACT_SOLUTION, std::move(path), "", false}; }
  static Outcome undecided(Status status, std::string reason) { return {status, {}, std::move(reason), false}; }
  static Outcome infeasible(Status status, std::string reason) { return {status, {}, std::move(reason), true}; }
  /// After a search that found nothing.
  static Outcome gaveUp(const Problem& problem, const std::string& reason) {
    return problem.stop() ? undecided(Status::TIMEOUT, "time ran out") : undecided(Status::ABORT, reason);
  }

  Status status;
  Waypoints path;
  std::string reason;
  bool proved;
};

/// Runs one of our planners on a problem of its own.
std::optional<Waypoints> solveWith(PlannerBase& planner, const Configuration& start, const base::GoalPtr& goal,
                                   const StopCondition& stop);

}  // namespace ompl::bimanual::detail
