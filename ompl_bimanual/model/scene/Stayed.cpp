#include "ompl_bimanual/model/scene/Stayed.h"

#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// The same box with its z axis upright. Nothing unless one of its axes is vertical.
std::optional<Support> levelBoxOf(const Shape& box, const std::string& name) {
  constexpr double kLevel = 1e-5;
  int up = 0;
  box.pose.linear().row(2).cwiseAbs().maxCoeff(&up);
  if (box.pose.linear().col(up).head<2>().norm() > kLevel) return std::nullopt;
  const int along = (up + 1) % 3;
  const double heading = std::atan2(box.pose(1, along), box.pose(0, along));
  return Support{
      name, {box.size[along], box.size[(up + 2) % 3], box.size[up]}, makePose(box.pose.translation(), {0, 0, heading})};
}

/// A thin support in the mesh's top, if the level triangles there fill the rectangle around them.
std::optional<Support> lidOf(const Shape& mesh, const std::string& name) {
  constexpr double kFlat = 2e-4;
  constexpr double kFilled = 0.98;
  constexpr double kThickness = 2e-3;
  const Mesh surface = surfaceOf(std::array{mesh});
  const double top = std::ranges::max(surface.vertices, {}, [](const Vector3& vertex) { return vertex.z(); }).z();
  int axis = 0;
  mesh.pose.linear().topRows<2>().colwise().norm().maxCoeff(&axis);
  const Pose turn = makePose(Vector3::Zero(), {0, 0, std::atan2(mesh.pose(1, axis), mesh.pose(0, axis))});
  Eigen::AlignedBox3d bounds;
  double area = 0;
  for (const auto& triangle : surface.triangles) {
    const auto [a, b, c] = cornersOf(surface, triangle);
    if (std::min({a.z(), b.z(), c.z()}) < top - kFlat) continue;
    area += (b - a).cross(c - a).norm() / 2;
    for (const Vector3& corner : {a, b, c}) bounds.extend(turn.inverse() * corner);
  }
  if (area == 0 || area < kFilled * bounds.sizes().head<2>().prod()) return std::nullopt;
  const Vector3 middle(bounds.center().x(), bounds.center().y(), top - kThickness / 2);
  return Support{name, {bounds.sizes().x(), bounds.sizes().y(), kThickness}, shifted(turn, turn * middle)};
}

}  // namespace

void addStayed(const Object& object, const Pose& pose, const std::string& name, Additions& additions) {
  for (Shape shape : shapesOf(object)) {
    shape.pose = compose(pose, shape.pose);
    const bool isBox = shape.kind == Shape::Kind::Box;
    const auto support = isBox ? levelBoxOf(shape, name) : lidOf(shape, name);
    if (support) additions.supports.push_back(*support);
    if (!support || !isBox) additions.obstacles.push_back({.name = name, .shape = shape, .trueToScale = true});
  }
}

}  // namespace ompl::bimanual::detail
