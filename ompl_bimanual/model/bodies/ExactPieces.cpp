#include "ompl_bimanual/model/bodies/ExactPieces.h"

#include <fcl/narrowphase/detail/gjk_solver_libccd.h>
#include <fcl/narrowphase/detail/primitive_shape_algorithm/triangle_distance.h>
#include <fcl/narrowphase/detail/traversal/collision/intersect.h>

namespace ompl::bimanual::detail {
namespace {

using Solver = fcl::detail::GJKSolver_libccd<double>;

/// Calls `use` with an FCL shape that holds every point within `margin` of the primitive.
template <typename Use>
bool withGrown(const Shape& primitive, double margin, Use use) {
  const Vector3 size = primitive.size.array() + 2 * margin;
  if (primitive.kind == Shape::Kind::Box) return use(fcl::Boxd(size));
  if (primitive.kind == Shape::Kind::Sphere) return use(fcl::Sphered(size.x() / 2));
  return use(fcl::Cylinderd(size.x() / 2, size.z()));
}

}  // namespace

bool piecesAreNear(const Triangle& a, const Triangle& b, double margin) {
  if (fcl::detail::Intersect<double>::intersect_Triangle(a[0], a[1], a[2], b[0], b[1], b[2])) return true;
  Vector3 onA;
  Vector3 onB;
  return margin > 0 && fcl::detail::TriangleDistance<double>::triDistance(a.data(), b.data(), onA, onB) <= margin;
}

bool piecesAreNear(const Shape& primitive, const Pose& pose, const Triangle& triangle, double margin) {
  // A corner inside a box settles most hits, far sooner than FCL's iteration.
  const auto isInside = [&](const Vector3& corner) {
    const Vector3 local = pose.linear().transpose() * (corner - pose.translation());
    return (local.cwiseAbs() - primitive.size / 2).maxCoeff() < margin - 1e-6;
  };
  if (primitive.kind == Shape::Kind::Box && std::ranges::any_of(triangle, isInside)) return true;
  return withGrown(primitive, margin, [&](const auto& shape) {
    return Solver().shapeTriangleIntersect(shape, fcl::Transform3d(pose), triangle[0], triangle[1], triangle[2]);
  });
}

bool piecesAreNear(const Shape& a, const Pose& poseA, const Shape& b, const Pose& poseB, double margin) {
  return withGrown(a, margin, [&](const auto& first) {
    return withGrown(b, 0, [&](const auto& second) {
      return Solver().shapeIntersect(first, fcl::Transform3d(poseA), second, fcl::Transform3d(poseB), nullptr);
    });
  });
}

double distanceBetween(const Triangle& a, const Triangle& b) {
  Vector3 onA;
  Vector3 onB;
  return fcl::detail::TriangleDistance<double>::triDistance(a.data(), b.data(), onA, onB);
}

double distanceBetween(const Shape& primitive, const Pose& pose, const Triangle& triangle) {
  double distance = 0;
  Vector3 onA;
  Vector3 onB;
  const bool apart = withGrown(primitive, 0, [&](const auto& shape) {
    return Solver().shapeTriangleDistance(shape, fcl::Transform3d(pose), triangle[0], triangle[1], triangle[2],
                                          &distance, &onA, &onB);
  });
  return apart ? std::max(0.0, distance) : 0;
}

double distanceBetween(const Shape& a, const Pose& poseA, const Shape& b, const Pose& poseB) {
  double distance = 0;
  Vector3 onA;
  Vector3 onB;
  const bool apart = withGrown(a, 0, [&](const auto& first) {
    return withGrown(b, 0, [&](const auto& second) {
      return Solver().shapeDistance(first, fcl::Transform3d(poseA), second, fcl::Transform3d(poseB), &distance, &onA,
                                    &onB);
    });
  });
  return apart ? std::max(0.0, distance) : 0;
}

}  // namespace ompl::bimanual::detail
