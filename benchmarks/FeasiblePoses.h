#pragma once

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Draws feasible poses with no help from the planner's grasp set, its searches, or a certificate.
///
/// Grasps are drawn anywhere along the object's edges, at any depth. A pose is feasible if it is stable, and the arms
/// can get from `home` to two of them.
class FeasiblePoses {
 public:
  FeasiblePoses(const CellModel& cell, Random random);

  /// Uniform over the classes, the supports and their whole top faces. Throws InputError if there seems to be none.
  Pose draw(Random& random) const;

 private:
  /// Each with that arm alone holding the object.
  Waypoints statesOf(int arm, const Pose& object) const;
  /// From `home`, by OMPL's RRT-Connect on the exact checker.
  bool isReached(const Configuration& held, Random& random) const;
  bool isFeasible(const Pose& object, Random& random) const;

  const CellModel& cell_;
  GraspSet grasps_;
};

}  // namespace ompl::bimanual::detail
