#include "ompl_bimanual/grasping/Material.h"

#include <boost/container/small_vector.hpp>

namespace ompl::bimanual::detail {
namespace {

using Polygon = boost::container::small_vector<Vector3, 10>;

/// The part of `polygon` where `sign * (p[axis] - limit) <= 0`.
Polygon cut(const Polygon& polygon, int axis, double sign, double limit) {
  Polygon kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vector3& from = polygon[i];
    const Vector3& to = polygon[(i + 1) % polygon.size()];
    const double before = sign * (from[axis] - limit);
    const double after = sign * (to[axis] - limit);
    if (before <= 0) kept.push_back(from);
    if (before * after < 0) kept.emplace_back(from + before / (before - after) * (to - from));
  }
  return kept;
}

}  // namespace

Material::Material(const std::shared_ptr<const Mesh>& surface)
    : surface_(surface), tree_(std::array{Shape::fromMesh(surface)}) {}

std::vector<Vector3> Material::within(const Pose& frame, const Eigen::AlignedBox3d& window) const {
  std::vector<Vector3> corners;
  const Pose toFrame = frame.inverse();
  tree_.forTrianglesIn(
      {shifted(frame, frame.linear() * window.center()), window.sizes() / 2}, [&](const Triangle& triangle) {
        Polygon polygon{apply(toFrame, triangle[0]), apply(toFrame, triangle[1]), apply(toFrame, triangle[2])};
        for (int axis = 0; axis < 3; ++axis)
          polygon = cut(cut(polygon, axis, 1, window.max()[axis]), axis, -1, window.min()[axis]);
        corners.insert(corners.end(), polygon.begin(), polygon.end());
      });
  return corners;
}

std::vector<Material::Crossing> Material::crossings(const Vector3& origin, const Vector3& direction,
                                                    double range) const {
  std::vector<Crossing> found;
  const Bounds line{poseOf(rotationBetween(Vector3::UnitZ(), direction), origin), {0, 0, range}};
  tree_.forTrianglesIn(line, [&](const Triangle& triangle) {
    const Vector3 normal = (triangle[1] - triangle[0]).cross(triangle[2] - triangle[0]).normalized();
    if (std::abs(normal.dot(direction)) < 1e-6) return;
    const double distance = normal.dot(triangle[0] - origin) / normal.dot(direction);
    const Vector3 point = origin + distance * direction;
    for (int i = 0; i < 3; ++i)
      if ((triangle[(i + 1) % 3] - triangle[i]).cross(point - triangle[i]).dot(normal) < 0) return;
    if (std::abs(distance) <= range) found.push_back({distance, normal});
  });
  return found;
}

}  // namespace ompl::bimanual::detail
