#include "ompl_bimanual/model/bodies/ExactPieces.h"

#include <fcl/math/detail/project.h>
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

Vector3 farthestAlong(const Triangle& triangle, const Vector3& direction) {
  return std::ranges::max(triangle, {}, [&](const Vector3& corner) { return direction.dot(corner); });
}

Vector3 farthestAlong(const Shape& primitive, const Pose& pose, const Vector3& direction) {
  const Vector3 way = pose.linear().transpose() * direction;
  const Vector3 half = primitive.size / 2;
  Vector3 point = (way.array() < 0).select(-half, half);
  if (primitive.kind == Shape::Kind::Sphere) point = half.x() * way.normalized();
  if (primitive.kind == Shape::Kind::Cylinder) point.head<2>() = half.x() * way.head<2>().normalized();
  return apply(pose, point);
}

/// Of two convex bodies, given each one's farthest point along any direction, by GJK. It looks for the point of their
/// difference that is nearest to the origin, and the same mean of the first body's points is that body's nearest.
///
/// FCL's own stops once a step gains little, which for aligned faces can be centimetres too soon. This returns only
/// what is proved: no point of the set is nearer than the plane through its farthest point along -v.
template <typename First, typename Second>
Separation separationByGjk(const First& first, const Second& second) {
  using Project = fcl::detail::Project<double>;
  constexpr double kPrecision = 1e-7;
  constexpr int kMostSteps = 64;
  std::array<Vector3, 4> ofFirst{first(Vector3::UnitX())};
  std::array<Vector3, 4> simplex{ofFirst[0] - second(-Vector3::UnitX())};
  Vector3 nearest = simplex[0];
  Vector3 onFirst = ofFirst[0];
  double proved = 0;
  for (int step = 0, count = 1; step < kMostSteps && count < 4 && nearest.norm() > proved + kPrecision; ++step) {
    ofFirst[count] = first(-nearest);
    simplex[count] = ofFirst[count] - second(nearest);
    ++count;
    proved = std::max(proved, nearest.normalized().dot(simplex[count - 1]));
    const auto found = [&] {
      if (count == 2) return Project::projectLineOrigin(simplex[0], simplex[1]);
      if (count == 3) return Project::projectTriangleOrigin(simplex[0], simplex[1], simplex[2]);
      return Project::projectTetrahedraOrigin(simplex[0], simplex[1], simplex[2], simplex[3]);
    }();
    if (found.sqr_distance < 0) break;
    nearest = onFirst = Vector3::Zero();
    const int corners = std::exchange(count, 0);
    for (int k = 0; k < corners; ++k) {
      if ((found.encode >> k & 1U) == 0) continue;
      nearest += found.parameterization[k] * simplex[k];
      onFirst += found.parameterization[k] * ofFirst[k];
      ofFirst[count] = ofFirst[k];
      simplex[count++] = simplex[k];
    }
  }
  return {proved, onFirst, onFirst - nearest};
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

Separation separationOf(const Triangle& a, const Triangle& b) {
  Separation found;
  found.metres = fcl::detail::TriangleDistance<double>::triDistance(a.data(), b.data(), found.onFirst, found.onSecond);
  return found;
}

Separation separationOf(const Shape& primitive, const Pose& pose, const Triangle& triangle) {
  return separationByGjk([&](const Vector3& way) { return farthestAlong(primitive, pose, way); },
                         [&](const Vector3& way) { return farthestAlong(triangle, way); });
}

Separation separationOf(const Shape& a, const Pose& poseA, const Shape& b, const Pose& poseB) {
  return separationByGjk([&](const Vector3& way) { return farthestAlong(a, poseA, way); },
                         [&](const Vector3& way) { return farthestAlong(b, poseB, way); });
}

}  // namespace ompl::bimanual::detail
