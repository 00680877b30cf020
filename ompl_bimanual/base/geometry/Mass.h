#pragma once

#include "ompl_bimanual/base/geometry/Surface.h"

namespace ompl::bimanual::detail {

// At uniform density. Where primitives overlap the overlap counts once. A mesh is wound alike first, and counts
// as a thin shell if it then bounds no solid.

Vector3 centroidOf(std::span<const Shape> shapes);
/// The inertia tensor of one kilogram about a point.
Matrix3 unitInertiaOf(std::span<const Shape> shapes, const Vector3& about);

}  // namespace ompl::bimanual::detail
