#include <cmath>

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/model/bodies/BoxTree.h"
#include "tests/support/Inputs.h"

namespace ompl::bimanual::test {
namespace {

/// A box, a sphere, a cylinder or one triangle, all within 0.35 of the origin.
Shape randomConvexShape(int kind, detail::Random& random) {
  const auto triple = [&](double low, double high) {
    return Vector3{random.uniform(low, high), random.uniform(low, high), random.uniform(low, high)};
  };
  const Vector3 size = triple(0.05, 0.3);
  if (kind == 0) return Shape::box(size);
  if (kind == 1) return Shape::sphere(size.x());
  if (kind == 2) return Shape::cylinder(size.x(), size.z());
  auto mesh = std::make_shared<Mesh>();
  mesh->vertices = {triple(-0.2, 0.2), triple(-0.2, 0.2), triple(-0.2, 0.2)};
  mesh->triangles = {{0, 1, 2}};
  return Shape::fromMesh(mesh);
}

/// The greatest product of a point of the shape with the unit vector `way`.
double extentAlong(const Shape& shape, const Vector3& way) {
  if (shape.kind == Shape::Kind::Box) return way.cwiseAbs().dot(shape.size) / 2;
  if (shape.kind == Shape::Kind::Sphere) return shape.size.x() / 2;
  if (shape.kind == Shape::Kind::Cylinder)
    return (way.head<2>().norm() * shape.size.x() + std::abs(way.z()) * shape.size.z()) / 2;
  const std::vector<Vector3>& corners = shape.mesh->vertices;
  return std::max({way.dot(corners[0]), way.dot(corners[1]), way.dot(corners[2])});
}

}  // namespace

TEST_CASE("the nearest points of two bodies lie on them, and planes through them part the bodies") {
  detail::Random random(1);
  const auto anyWay = [&] { return Vector3{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)}; };
  for (int trial = 0; trial < 160; ++trial) {
    CAPTURE(trial);
    const Shape first = randomConvexShape(trial % 4, random);
    const Shape second = randomConvexShape(trial / 4 % 4, random);
    const Vector3 offset = 0.75 * anyWay().normalized();
    const Pose pose = makePose(offset, 3 * anyWay());
    const auto [metres, onFirst, onSecond] =
        detail::BoxTree(std::array{first}).separation(detail::BoxTree(std::array{second}), pose, 2);
    REQUIRE((onSecond - onFirst).norm() == Approx(metres).margin(1e-5));

    const auto requireNearest = [&](const Shape& shape, const Vector3& point, const Vector3& towardsOther) {
      REQUIRE(extentAlong(shape, towardsOther) == Approx(towardsOther.dot(point)).margin(1e-3));
      for (int i = 0; i < 50; ++i) {
        const Vector3 way = anyWay().normalized();
        REQUIRE(way.dot(point) <= extentAlong(shape, way) + 1e-6);
      }
    };
    const Vector3 across = (onSecond - onFirst).normalized();
    requireNearest(first, onFirst, across);
    requireNearest(second, pose.inverse() * onSecond, -pose.linear().transpose() * across);
  }
}

}  // namespace ompl::bimanual::test
