#pragma once

#include "ompl_bimanual/geometry/Pose.h"

namespace ompl::bimanual {

/// A face of the object's convex hull on which it is stable.
struct PlacementClass {
  Vector3 down;       ///< The face's outward normal, in the object's frame.
  Pose reference;     ///< The object resting on this face at z = 0, its centre of mass over the origin.
  double margin = 0;  ///< How far the centre of mass is inside the face's edges.

  /// The object with its centre of mass over (x, y), turned by `theta`, on a support whose top is at `z`.
  Pose at(double x, double y, double theta, double z = 0) const {
    return makePose({x, y, z}, {0, 0, theta}) * reference;
  }
};

}  // namespace ompl::bimanual
