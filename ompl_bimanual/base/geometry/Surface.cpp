#include "ompl_bimanual/base/geometry/Surface.h"

#include <algorithm>

namespace ompl::bimanual::detail {
namespace {

Vector3 boxCorner(const Vector3& size, unsigned corner) {
  const auto side = [&](unsigned bit) { return (corner & bit) != 0 ? 0.5 : -0.5; };
  return size.cwiseProduct(Vector3(side(1), side(2), side(4)));
}

Mesh boxMesh(const Vector3& size) {
  Mesh mesh;
  for (unsigned corner = 0; corner < 8; ++corner) mesh.vertices.push_back(boxCorner(size, corner));
  mesh.triangles = {{0, 2, 1}, {1, 2, 3}, {4, 5, 6}, {5, 7, 6}, {0, 1, 4}, {1, 5, 4},
                    {2, 6, 3}, {3, 6, 7}, {0, 4, 2}, {2, 4, 6}, {1, 3, 5}, {3, 7, 5}};
  return mesh;
}

/// Turns a profile of (radius, z), listed from bottom to top, about z.
Mesh revolved(const std::vector<Vector2>& profile, int sides) {
  Mesh mesh;
  for (const Vector2& ring : profile)
    for (int side = 0; side < sides; ++side)
      mesh.vertices.emplace_back(ring.x() * std::cos(kTurn * side / sides), ring.x() * std::sin(kTurn * side / sides),
                                 ring.y());
  for (int here = 0; here + sides < std::ssize(mesh.vertices); ++here) {
    const int next = here - here % sides + (here + 1) % sides;
    mesh.triangles.push_back({here, next, next + sides});
    mesh.triangles.push_back({here, next + sides, here + sides});
  }
  return mesh;
}

Mesh primitiveMesh(const Shape& shape, int sides = 32) {
  if (shape.kind == Shape::Kind::Box) return boxMesh(shape.size);
  const double radius = shape.size.x() / 2;
  const double top = shape.size.z() / 2;
  if (shape.kind == Shape::Kind::Cylinder) return revolved({{0, -top}, {radius, -top}, {radius, top}, {0, top}}, sides);
  constexpr int kRings = 16;
  std::vector<Vector2> profile;
  for (int ring = 0; ring <= kRings; ++ring)
    profile.emplace_back(radius * std::sin(kPi * ring / kRings), -radius * std::cos(kPi * ring / kRings));
  return revolved(profile, sides);
}

}  // namespace

double distanceToTriangle(const Triangle& triangle, const Vector3& point) {
  const Vector3 normal = (triangle[1] - triangle[0]).cross(triangle[2] - triangle[0]);
  bool above = normal.squaredNorm() > 0;
  double least = INFINITY;
  for (int i = 0; i < 3; ++i) {
    const Vector3 edge = triangle[(i + 1) % 3] - triangle[i];
    const Vector3 offset = point - triangle[i];
    const double along = std::clamp(edge.dot(offset) / (edge.squaredNorm() + 1e-300), 0.0, 1.0);
    least = std::min(least, (offset - along * edge).norm());
    above = above && edge.cross(offset).dot(normal) >= 0;
  }
  return above ? std::abs(normal.normalized().dot(point - triangle[0])) : least;
}

double distanceToPrimitive(const Shape& primitive, const Vector3& point) {
  const Vector3 half = primitive.size / 2;
  if (primitive.kind == Shape::Kind::Box) return (point.cwiseAbs() - half).cwiseMax(0).norm();
  if (primitive.kind == Shape::Kind::Sphere) return std::max(0.0, point.norm() - half.x());
  return Vector2(point.head<2>().norm() - half.x(), std::abs(point.z()) - half.z()).cwiseMax(0).norm();
}

/// A polygon of n sides is r (1 - cos(π / n)) inside its circle, which is at most r π² / 2n².
Mesh facetsOf(const Shape& primitive, double error) {
  return primitiveMesh(primitive,
                       std::max(8, static_cast<int>(std::ceil(kPi * std::sqrt(primitive.size.x() / (4 * error))))));
}

Mesh surfaceOf(std::span<const Shape> shapes) {
  Mesh surface;
  for (const Shape& shape : shapes) {
    const Mesh primitive = shape.mesh ? Mesh() : primitiveMesh(shape);
    const Mesh& part = shape.mesh ? *shape.mesh : primitive;
    const int first = static_cast<int>(surface.vertices.size());
    for (const Vector3& vertex : part.vertices) surface.vertices.push_back(apply(shape.pose, vertex));
    for (const auto& [a, b, c] : part.triangles) surface.triangles.push_back({first + a, first + b, first + c});
  }
  return surface;
}

std::vector<Vector3> enclosingPoints(std::span<const Shape> shapes) {
  std::vector<Vector3> points;
  for (const Shape& shape : shapes) {
    if (shape.mesh)
      for (const Vector3& vertex : shape.mesh->vertices) points.push_back(apply(shape.pose, vertex));
    else
      for (unsigned corner = 0; corner < 8; ++corner)
        points.push_back(apply(shape.pose, boxCorner(shape.size, corner)));
  }
  return points;
}

double distanceToSurface(const Mesh& mesh, const Vector3& point) {
  double least = INFINITY;
  for (const auto& triangle : mesh.triangles)
    least = std::min(least, distanceToTriangle(cornersOf(mesh, triangle), point));
  return least;
}

void addTo(Digest& digest, const Shape& shape) {
  digest.add(static_cast<double>(shape.kind)).add(std::span(shape.size.data(), 3));
  addTo(digest, shape.pose);
  if (!shape.mesh) return;
  for (const auto& triangle : shape.mesh->triangles)
    for (const Vector3& corner : cornersOf(*shape.mesh, triangle)) digest.add(std::span(corner.data(), 3));
}

}  // namespace ompl::bimanual::detail
