#pragma once

#include "ompl_bimanual/base/geometry/Surface.h"

namespace ompl::bimanual::detail {

// FCL's verdict on two convex pieces given in one frame. With no margin it is the test that fcl::collide() applies to
// them. With one, `false` proves that they are farther apart than that.

bool piecesAreNear(const Triangle& a, const Triangle& b, double margin);
bool piecesAreNear(const Shape& primitive, const Pose& pose, const Triangle& triangle, double margin);
bool piecesAreNear(const Shape& a, const Pose& poseA, const Shape& b, const Pose& poseB, double margin);

// 0 if they meet.
double distanceBetween(const Triangle& a, const Triangle& b);
double distanceBetween(const Shape& primitive, const Pose& pose, const Triangle& triangle);
double distanceBetween(const Shape& a, const Pose& poseA, const Shape& b, const Pose& poseB);

}  // namespace ompl::bimanual::detail
