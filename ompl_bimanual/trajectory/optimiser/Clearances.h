#pragma once

#include <vector>

#include "ompl_bimanual/trajectory/optimiser/TimedPolygon.h"
#include "ompl_bimanual/validity/Validator.h"

namespace ompl::bimanual::detail {

/// How much more than the tolerance the arms keep along each edge of a polygon.
///
/// A quick motion grazes whatever is in its way. So an edge keeps the greatest of a few clearances that it has had,
/// which leaves room for the spline beside it and for the errors of a real arm. Near a grasp there may be none to have.
class Clearances {
 public:
  Clearances(const Validator& validator, const Scope& scope) : validator_(&validator), scope_(scope) {}

  /// For a new polygon. Its edges have moved a little, so give a little less `scale` to the clearances than before.
  void measure(const Waypoints& states, double scale);
  /// After a step that was kept. Each of these is about the edges at the vertices of `window`.
  void widen(const Waypoints& states, Window window);
  bool areKept(const Waypoints& states, Window window) const;
  /// The edges that are not valid with their clearance.
  std::vector<int> whichAreLost(const Waypoints& states, Window window) const;

 private:
  Scope scopeOf(int level) const;
  /// Calls `tell(edge, isValid)` for each edge for whose level `asks` holds.
  template <typename Asks, typename Tell>
  void judge(const Waypoints& states, Window window, int level, Asks asks, Tell tell) const;

  const Validator* validator_;
  Scope scope_;
  double scale_ = 1;
  std::vector<int> levels_;  // 0 for the widest
};

}  // namespace ompl::bimanual::detail
