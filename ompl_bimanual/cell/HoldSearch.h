#pragma once

#include "ompl_bimanual/cell/ObjectPath.h"
#include "ompl_bimanual/cell/Station.h"

namespace ompl::bimanual::detail {

/// One transfer. Both arms can let go and back off at both of its ends.
struct Leg {
  Waypoints motion;
  std::optional<HoldPair> holds;  ///< At the end of the motion; unknown for a stored transfer.
};
using Legs = std::vector<Leg>;

Legs reversed(Legs legs);

struct LegOptions {
  /// Where the arms come from and go to. Holds near these are preferred, and above all those that they already have.
  const Configuration* before = nullptr;
  const Configuration* after = nullptr;
  /// Ask only that the two ends be feasible on one branch, and return just those: a query for CCPlanner.
  bool endsOnly = false;
  /// The grasps must carry the object at the first pose, without help from a support.
  bool mustCarry = false;
  /// How many holds of an arm are compared before the best is tried. More are fetched if those fail.
  int pool = 1;
  /// How many pairs may fail before the search gives up.
  int trials = 100;
};

/// A pair of holds that takes the object along `path`, which begins at the station and is free for the object.
///
/// Each arm is judged alone, cheapest first; only the pairs that are picked get the tests that need both.
std::optional<Leg> findLeg(Station& station, const ObjectPath& path, const LegOptions& options);

/// The pool that gets short plans in good time with this cell's solvers.
int queryPool(const CellModel& cell);

}  // namespace ompl::bimanual::detail
