#include "ompl_bimanual/placement/Resting.h"

#include <algorithm>

#include "ompl_bimanual/scene/SceneRules.h"

namespace ompl::bimanual::detail {

Resting::Resting(const Scene& scene, const Mesh& surface, const Hull& hull, const Vector3& com)
    : scene_(scene),
      surface_(surface),
      com_(com),
      classes_(findPlacementClasses(hull, com, scene.settings.stabilityMargin, scene.object.noRest)) {
  for (const Support& support : scene.supports) tops_.push_back(topOf(support));
  std::ranges::sort(tops_);
  tops_.erase(std::ranges::unique(tops_, [](double a, double b) { return std::abs(a - b) < 1e-6; }).begin(),
              tops_.end());
}

const Support* Resting::supportAt(const Vector3& point, double tolerance, double overhang) const {
  for (const Support& support : scene_.supports) {
    if (std::abs(point.z() - topOf(support)) > tolerance) continue;
    const Vector3 local = support.pose.linear().transpose() * (point - support.pose.translation());
    if ((local.cwiseAbs() - support.size / 2).head<2>().maxCoeff() <= overhang) return &support;
  }
  return nullptr;
}

std::vector<Resting::Contact> Resting::contacts(const Pose& pose, double tolerance, double overhang) const {
  std::vector<Contact> found;
  const Vector3 up = pose.linear().row(2);
  const double highest = tops_.back() + tolerance - pose.translation().z();
  for (const Vector3& vertex : surface_.vertices)
    if (up.dot(vertex) <= highest)
      if (const Support* support = supportAt(apply(pose, vertex), tolerance, overhang))
        found.push_back({vertex, support});
  return found;
}

double Resting::margin(const Pose& pose, double tolerance, double overhang) const {
  std::vector<Vector2> feet;
  for (const Contact& contact : contacts(pose, tolerance, overhang))
    feet.emplace_back(apply(pose, contact.point).head<2>());
  return depthInside(convexPolygon(std::move(feet)), apply(pose, com_).head<2>());
}

int Resting::nearestClass(const Pose& pose) const {
  const auto height = [&](const PlacementClass& face) { return pose.linear().row(2).dot(face.down); };
  return static_cast<int>(std::ranges::min_element(classes_, {}, height) - classes_.begin());
}

std::pair<Pose, Level> Resting::settle(const Pose& pose, int placementClass) const {
  const PlacementClass& face = classes_[placementClass];
  Pose settled =
      poseOf(rotationBetween(pose.linear() * face.down, -Vector3::UnitZ()) * pose.linear(), pose.translation());
  const double base = pose.translation().z() - face.reference.translation().z();
  const double top = std::ranges::min(tops_, {}, [&](double height) { return std::abs(height - base); });
  settled.translation().z() += top - base;
  return {settled, {placementClass, top}};
}

std::optional<Level> Resting::levelOf(const Pose& pose) const {
  if (classes_.empty()) return std::nullopt;
  const auto [settled, level] = settle(pose, nearestClass(pose));
  return isNear(pose, settled, kSnapMetres, kSnapRadians) ? std::optional(level) : std::nullopt;
}

Pose Resting::snap(const Pose& pose) const {
  const auto level = levelOf(pose);
  return level ? settle(pose, level->placementClass).first : pose;
}

Vector3 Resting::coordinates(const Pose& pose, int placementClass) const {
  const Matrix3 turn = pose.linear() * classes_[placementClass].reference.linear().transpose();
  const Vector3 com = apply(pose, com_);
  return {com.x(), com.y(), std::atan2(turn(1, 0), turn(0, 0))};
}

Pose Resting::poseAt(const Level& level, const Vector3& coordinates) const {
  return compose(
      poseOf(rotationAbout(Vector3::UnitZ(), coordinates.z()), {coordinates.x(), coordinates.y(), level.top}),
      classes_[level.placementClass].reference);
}

}  // namespace ompl::bimanual::detail
