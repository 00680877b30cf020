#pragma once

#include <span>

#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/geometry/Shape.h"

namespace ompl::bimanual::detail {

using Triangle = std::array<Vector3, 3>;

inline Triangle cornersOf(const Mesh& mesh, const std::array<int, 3>& triangle) {
  return {mesh.vertices[triangle[0]], mesh.vertices[triangle[1]], mesh.vertices[triangle[2]]};
}

/// The triangles of all the shapes, in their owner's frame. Round shapes are approximated from inside.
Mesh surfaceOf(std::span<const Shape> shapes);

/// The triangles of a box or a cylinder, in its own frame: inside it, and no farther than `error` from its surface.
Mesh facetsOf(const Shape& primitive, double error);

/// Points, in the owner's frame, whose convex hull holds all the shapes.
std::vector<Vector3> enclosingPoints(std::span<const Shape> shapes);

double distanceToTriangle(const Triangle& triangle, const Vector3& point);
/// For a point in the primitive's own frame. 0 inside it.
double distanceToPrimitive(const Shape& primitive, const Vector3& point);
double distanceToSurface(const Mesh& mesh, const Vector3& point);

void addTo(Digest& digest, const Shape& shape);

}  // namespace ompl::bimanual::detail
