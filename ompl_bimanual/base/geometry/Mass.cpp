#include "ompl_bimanual/base/geometry/Mass.h"

#include <algorithm>

#include "ompl_bimanual/base/geometry/Winding.h"

namespace ompl::bimanual::detail {
namespace {

/// The integrals of 1, p and p pᵀ.
struct Moments {
  double amount = 0;
  Vector3 first = Vector3::Zero();
  Matrix3 second = Matrix3::Zero();

  /// A lump whose points have this mean and covariance.
  void add(double weight, const Vector3& mean, const Matrix3& covariance) {
    amount += weight;
    first += weight * mean;
    second += weight * (covariance + mean * mean.transpose());
  }

  template <std::size_t Corners>
  void addSimplex(double weight, const std::array<Vector3, Corners>& corners) {
    Vector3 mean = Vector3::Zero();
    for (const Vector3& corner : corners) mean += corner / Corners;
    Matrix3 scatter = Matrix3::Zero();
    for (const Vector3& corner : corners) scatter.noalias() += (corner - mean) * (corner - mean).transpose();
    add(weight, mean, scatter / (Corners * (Corners + 1)));
  }

  Vector3 centroid() const { return first / amount; }
};

bool contains(const Shape& primitive, const Vector3& point) {
  const Vector3 unit =
      2 * (primitive.pose.linear().transpose() * (point - primitive.pose.translation())).cwiseQuotient(primitive.size);
  if (primitive.kind == Shape::Kind::Sphere) return unit.norm() <= 1;
  if (primitive.kind == Shape::Kind::Cylinder && unit.head<2>().norm() > 1) return false;
  return unit.cwiseAbs().maxCoeff() <= 1;
}

/// Cuts each shape into `cuts` cells along each side.
Moments momentsOfPrimitives(std::span<const Shape> shapes, int cuts) {
  Moments moments;
  for (const Shape& shape : shapes) {
    std::vector<const Shape*> neighbours;
    for (const Shape& other : shapes)
      if (&other != &shape && 2 * metresBetween(shape.pose, other.pose) < shape.size.norm() + other.size.norm())
        neighbours.push_back(&other);
    const Matrix3 sides = shape.pose.linear() * (shape.size / cuts).asDiagonal();
    const Matrix3 covariance = sides * sides.transpose() / 12;
    for (int sample = 0; sample < cuts * cuts * cuts; ++sample) {
      const Eigen::Array3i cell(sample % cuts, sample / cuts % cuts, sample / cuts / cuts);
      const Vector3 point = apply(shape.pose, ((cell.cast<double>() + 0.5) / cuts - 0.5) * shape.size.array());
      if (!contains(shape, point)) continue;
      const auto sharers = std::ranges::count_if(neighbours, [&](const Shape* s) { return contains(*s, point); });
      moments.add(shape.size.prod() / static_cast<double>(1 + sharers), point, covariance);
    }
  }
  return moments;
}

Moments momentsOfMesh(const Mesh& mesh) {
  const Vector3 origin = mesh.vertices.front();
  const auto signs = solidWindingOf(mesh);
  Moments moments;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = cornersOf(mesh, mesh.triangles[t]);
    const Vector3 normal = (b - a).cross(c - a) / 2;
    if (signs)
      moments.addSimplex((*signs)[t] * (normal.dot(a - origin) / 3), std::array{a, b, c, origin});
    else
      moments.addSimplex(normal.norm(), std::array{a, b, c});
  }
  return moments;
}

Moments momentsOf(std::span<const Shape> shapes, int cuts) {
  const bool anyMesh = std::ranges::any_of(shapes, [](const Shape& shape) { return shape.mesh != nullptr; });
  return anyMesh ? momentsOfMesh(surfaceOf(shapes)) : momentsOfPrimitives(shapes, cuts);
}

}  // namespace

Vector3 centroidOf(std::span<const Shape> shapes) { return momentsOf(shapes, 10).centroid(); }

Matrix3 unitInertiaOf(std::span<const Shape> shapes, const Vector3& about) {
  const Moments moments = momentsOf(shapes, 4);
  const Vector3 centroid = moments.centroid();
  const Matrix3 spread = moments.second / moments.amount - centroid * centroid.transpose() +
                         (centroid - about) * (centroid - about).transpose();
  return spread.trace() * Matrix3::Identity() - spread;
}

}  // namespace ompl::bimanual::detail
