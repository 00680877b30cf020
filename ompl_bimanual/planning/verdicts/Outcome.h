#pragma once

#include <ompl/base/PlannerStatus.h>

#include "ompl_bimanual/planning/spaces/Problem.h"

namespace ompl::bimanual::detail {

struct Outcome {
  using Status = base::PlannerStatus::StatusType;

  static Outcome solved(Waypoints path) { return {Status::EXACT_SOLUTION, std::move(path), "", false}; }
  static Outcome undecided(Status status, std::string reason) { return {status, {}, std::move(reason), false}; }
  static Outcome infeasible(Status status, std::string reason) { return {status, {}, std::move(reason), true}; }
  /// Proved, although both ends are valid states. `status` is for an OMPL that has no INFEASIBLE.
  static Outcome noWay(Status status, std::string reason) { return {status, {}, std::move(reason), true, true}; }
  /// The search has had its turn, and would go on.
  static Outcome paused(const std::string& lack = "no path was found") {
    return undecided(Status::UNKNOWN, "time ran out: " + lack);
  }
  /// After a search that found nothing.
  static Outcome gaveUp(const Problem& problem, const std::string& reason) {
    return problem.stop() ? undecided(Status::TIMEOUT, "time ran out: " + reason) : undecided(Status::ABORT, reason);
  }

  Status status;
  Waypoints path;
  std::string reason;
  bool proved;
  bool endsAreValid = false;
};

}  // namespace ompl::bimanual::detail
