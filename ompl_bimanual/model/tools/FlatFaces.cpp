#include "ompl_bimanual/model/tools/FlatFaces.h"

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <numeric>

#include "ompl_bimanual/base/geometry/Hull.h"
#include "ompl_bimanual/base/geometry/Surface.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kFlat = 0.2e-3;
constexpr std::size_t kMostPlanes = 400;

Vector3 areaVectorOf(const Mesh& surface, std::size_t triangle) {
  const auto [a, b, c] = cornersOf(surface, surface.triangles[triangle]);
  return (b - a).cross(c - a) / 2;
}

/// The first triangle gives the plane.
FlatFace faceAround(const Mesh& surface, const std::vector<std::size_t>& triangles) {
  const Pose plane = poseOf(rotationBetween(Vector3::UnitZ(), areaVectorOf(surface, triangles[0]).normalized()),
                            surface.vertices[surface.triangles[triangles[0]][0]]);
  const Pose toPlane = plane.inverse();
  FlatFace face{plane, Vector2::Constant(INFINITY), 0};
  std::vector<Vector2> points;
  for (const std::size_t triangle : triangles) {
    face.area += areaVectorOf(surface, triangle).norm();
    for (const int corner : surface.triangles[triangle])
      points.emplace_back(apply(toPlane, surface.vertices[corner]).head<2>());
  }
  const std::vector<Vector2> outline = convexPolygon(std::move(points));
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vector2 edge = outline[(i + 1) % outline.size()] - outline[i];
    const Matrix3 axes = rotationAbout(Vector3::UnitZ(), std::atan2(edge.y(), edge.x()));
    Eigen::AlignedBox2d box;
    for (const Vector2& point : outline) box.extend(axes.topLeftCorner<2, 2>().transpose() * point);
    if (box.sizes().y() >= face.size.y() - 1e-9) continue;
    face.frame = compose(plane, poseOf(axes, axes * Vector3(box.center().x(), box.center().y(), 0)));
    face.size = box.sizes();
  }
  return face;
}

std::vector<std::vector<std::size_t>> joinedParts(const Mesh& surface, const std::vector<std::size_t>& triangles) {
  boost::disjoint_sets_with_storage<> sets(triangles.size());
  std::map<std::array<double, 3>, std::size_t> firstAt;
  for (std::size_t i = 0; i < triangles.size(); ++i)
    for (const Vector3& corner : cornersOf(surface, surface.triangles[triangles[i]]))
      sets.union_set(i, firstAt.try_emplace({corner.x(), corner.y(), corner.z()}, i).first->second);
  std::vector<std::vector<std::size_t>> parts(triangles.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) parts[sets.find_set(i)].push_back(triangles[i]);
  std::erase(parts, std::vector<std::size_t>());
  return parts;
}

}  // namespace

std::vector<FlatFace> flatFacesOf(const Mesh& surface, bool joined) {
  std::vector<double> areas(surface.triangles.size());
  for (std::size_t i = 0; i < areas.size(); ++i) areas[i] = areaVectorOf(surface, i).norm();
  std::vector<std::size_t> left(areas.size());
  std::iota(left.begin(), left.end(), 0);
  std::erase_if(left, [&](std::size_t i) { return !(areas[i] > 1e-14); });
  std::ranges::stable_sort(left, std::greater{}, [&](std::size_t i) { return areas[i]; });
  std::vector<FlatFace> faces;
  for (std::size_t planes = 0; planes < kMostPlanes && !left.empty(); ++planes) {
    const Eigen::Hyperplane<double, 3> plane(areaVectorOf(surface, left[0]).normalized(),
                                             surface.vertices[surface.triangles[left[0]][0]]);
    const auto inPlane = std::ranges::stable_partition(left, [&](std::size_t i) {
      return std::ranges::any_of(surface.triangles[i],
                                 [&](int corner) { return plane.absDistance(surface.vertices[corner]) > kFlat; });
    });
    const std::vector<std::size_t> own(inPlane.begin(), inPlane.end());
    left.erase(inPlane.begin(), inPlane.end());
    for (const auto& part : joined ? joinedParts(surface, own) : std::vector(1, own))
      if (const FlatFace face = faceAround(surface, part); face.size.allFinite()) faces.push_back(face);
  }
  std::ranges::stable_sort(faces, std::greater{}, &FlatFace::area);
  return faces;
}

}  // namespace ompl::bimanual::detail
