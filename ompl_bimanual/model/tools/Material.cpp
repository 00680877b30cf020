#include "ompl_bimanual/model/tools/Material.h"

#include "ompl_bimanual/base/geometry/Polygon.h"

namespace ompl::bimanual::detail {
Material::Material(const std::shared_ptr<const Mesh>& surface)
    : surface_(surface), tree_(std::array{Shape::fromMesh(surface)}) {}

template <typename Visit>
void Material::forPiecesWithin(const Pose& frame, const Eigen::AlignedBox3d& window, Visit visit) const {
  const Pose toFrame = frame.inverse();
  tree_.forTrianglesIn(
      {shifted(frame, frame.linear() * window.center()), window.sizes() / 2}, [&](const Triangle& triangle) {
        visit(cut({apply(toFrame, triangle[0]), apply(toFrame, triangle[1]), apply(toFrame, triangle[2])}, window));
      });
}

std::vector<Vector3> Material::within(const Pose& frame, const Eigen::AlignedBox3d& window) const {
  std::vector<Vector3> corners;
  forPiecesWithin(frame, window,
                  [&](const Polygon& polygon) { corners.insert(corners.end(), polygon.begin(), polygon.end()); });
  return corners;
}

std::vector<Polygon> Material::piecesWithin(const Pose& frame, const Eigen::AlignedBox3d& window) const {
  std::vector<Polygon> pieces;
  forPiecesWithin(frame, window, [&](const Polygon& polygon) {
    if (polygon.size() >= 3) pieces.push_back(polygon);
  });
  return pieces;
}

double Material::areaWithin(const Pose& frame, const Eigen::AlignedBox3d& window) const {
  double area = 0;
  forPiecesWithin(frame, window, [&](const Polygon& polygon) {
    for (std::size_t k = 2; k < polygon.size(); ++k)
      area += std::abs((polygon[k - 1] - polygon[0]).cross(polygon[k] - polygon[0]).z()) / 2;
  });
  return area;
}

std::vector<Material::Crossing> Material::crossings(const Vector3& through, const Vector3& direction,
                                                    double range) const {
  const Matrix3 axes = rotationBetween(Vector3::UnitZ(), direction);
  // Off the edges between triangles, on which rounding could miss both or meet both.
  const Vector3 origin = through + axes * Vector3(1.3e-7, 0.7e-7, 0);
  std::vector<Crossing> found;
  const Bounds line{poseOf(axes, origin), {0, 0, range}};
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
