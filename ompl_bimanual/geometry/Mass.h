#pragma once

#include "ompl_bimanual/geometry/Surface.h"

namespace ompl::bimanual::detail {

// At uniform density. Where primitives overlap the overlap counts once; an open mesh counts as a shell.

Vector3 centroidOf(std::span<const Shape> shapes);
/// The inertia tensor of one kilogram about a point.
Matrix3 unitInertiaOf(std::span<const Shape> shapes, const Vector3& about);

}  // namespace ompl::bimanual::detail
