#pragma once

#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/bodies/Separation.h"

namespace ompl::bimanual::detail {

// FCL's verdict on two convex pieces given in one frame. With no margin it is the test that fcl::collide() applies to
// them. With one, `false` proves that they are farther apart than that.

bool piecesAreNear(const Triangle& a, const Triangle& b, double margin);
bool piecesAreNear(const Shape& primitive, const Pose& pose, const Triangle& triangle, double margin);
bool piecesAreNear(const Shape& a, const Pose& poseA, const Shape& b, const Pose& poseB, double margin);

Separation separationOf(const Triangle& a, const Triangle& b);
Separation separationOf(const Shape& primitive, const Pose& pose, const Triangle& triangle);
Separation separationOf(const Shape& a, const Pose& poseA, const Shape& b, const Pose& poseB);

}  // namespace ompl::bimanual::detail
