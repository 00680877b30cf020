#include "ompl_bimanual/model/object/Resting.h"

#include <algorithm>

#include "ompl_bimanual/base/geometry/Polygon.h"
#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {

namespace {

/// An end with no tipping angle is held.
double landingAngleFor(double ofEnd) {
  constexpr double kSteady = 10 * kPi / 180;
  return ofEnd > 0 && ofEnd < kSteady ? ofEnd / 2 : kSteady;
}

}  // namespace

Resting::Resting(const Scene& scene, const Mesh& surface, const Hull& hull, const Vector3& com,
                 const std::vector<PlacementClass>& classes)
    : scene_(scene), surface_(surface), hull_(hull), com_(com), classes_(classes) {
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
  const double lowest = hull_.lowest(pose);
  for (const Support& support : scene_.supports)
    if (lowest <= topOf(support) + tolerance) addContacts(support, pose, tolerance, overhang, found);
  return found;
}

void Resting::addContacts(const Support& support, const Pose& pose, double tolerance, double overhang,
                          std::vector<Contact>& found) const {
  const Pose toTop = relative(shifted(support.pose, {0, 0, support.size.z() / 2}), pose);
  const Vector3 half(support.size.x() / 2 + overhang, support.size.y() / 2 + overhang, tolerance);
  const Eigen::AlignedBox3d window(-half, half);
  const Vector3 up = toTop.linear().row(2);
  const auto isLow = [&](const Vector3& vertex) { return up.dot(vertex) + toTop(2, 3) <= tolerance; };

  const std::size_t earlier = found.size();
  Eigen::AlignedBox3d low;
  for (const Vector3& vertex : surface_.vertices) {
    if (!isLow(vertex)) continue;
    low.extend(apply(toTop, vertex));
    found.push_back({vertex, &support});
  }
  if (overhang == 0 && window.contains(low)) return;
  found.resize(earlier);
  if (overhang == 0 && !window.intersects(low) && low.min().z() >= -tolerance) return;

  const Pose toObject = toTop.inverse();
  for (const auto& triangle : surface_.triangles) {
    const Triangle corners = cornersOf(surface_, triangle);
    if (std::ranges::none_of(corners, isLow)) continue;
    for (const Vector3& point :
         cut({apply(toTop, corners[0]), apply(toTop, corners[1]), apply(toTop, corners[2])}, window))
      found.push_back({apply(toObject, point), &support});
  }
}

double Resting::margin(const Pose& pose, double tolerance, double overhang) const {
  std::vector<Vector2> feet;
  for (const Contact& contact : contacts(pose, tolerance, overhang))
    feet.emplace_back(apply(pose, contact.point).head<2>());
  return depthInside(convexPolygon(std::move(feet)), apply(pose, com_).head<2>());
}

bool Resting::breaksNoRest(const Pose& pose) const {
  return isForbiddenSide(-pose.linear().row(2).transpose(), scene_.object.noRest) &&
         nestAt(scene_.nests, pose, kStraight) == nullptr;
}

double Resting::tippingAngle(const Pose& pose) const {
  return isInNest(pose) ? kPi / 2 : std::atan2(margin(pose), heightOfCom(pose));
}

double Resting::tippingAngle(const Level& level) const {
  if (level.nest) return kPi / 2;
  const PlacementClass& face = classes_[level.placementClass];
  return std::atan2(face.margin, heightOfCom(face.reference));
}

double Resting::landingAngle(const Pose& from, const Pose& to) const {
  return std::min(landingAngleFor(tippingAngle(from)), landingAngleFor(tippingAngle(to)));
}

double Resting::landingAngle(const Pose& from, const Level& to) const {
  return std::min(landingAngleFor(tippingAngle(from)), landingAngleFor(tippingAngle(to)));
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
  if (const Nest* nest = nestAt(scene_.nests, pose, {kSnapMetres, kSnapRadians}))
    return Level{nearestClass(nest->pose), hull_.lowest(nest->pose), static_cast<int>(nest - scene_.nests.data())};
  if (classes_.empty()) return std::nullopt;
  const auto [settled, level] = settle(pose, nearestClass(pose));
  return isNear(pose, settled, kSnapMetres, kSnapRadians) ? std::optional(level) : std::nullopt;
}

bool Resting::isInClass(const Pose& pose, std::optional<int> placementClass) const {
  const auto level = levelOf(pose);
  return level && !level->nest && level->placementClass == placementClass;
}

Pose Resting::snap(const Pose& pose) const {
  if (const Nest* nest = nestAt(scene_.nests, pose, {kSnapMetres, kSnapRadians})) return nest->pose;
  const auto level = levelOf(pose);
  return level ? settle(pose, level->placementClass).first : pose;
}

Pose Resting::nearestPlacement(const Pose& pose) const {
  if (const Nest* nest = nestAt(scene_.nests, pose, kMeasured)) return nest->pose;
  if (classes_.empty()) return pose;
  const int nearest = nearestClass(pose);
  const Matrix3 upright = settle(pose, nearest).first.linear();
  return settle(poseOf(upright, apply(pose, com_) - upright * com_), nearest).first;
}

Vector3 Resting::coordinates(const Pose& pose, int placementClass) const {
  const Vector3 com = apply(pose, com_);
  if (classes_.empty()) return {com.x(), com.y(), 0};
  const Matrix3 turn = pose.linear() * classes_[placementClass].reference.linear().transpose();
  return {com.x(), com.y(), std::atan2(turn(1, 0), turn(0, 0))};
}

Pose Resting::poseAt(const Level& level, const Vector3& coordinates) const {
  if (level.nest) return scene_.nests[*level.nest].pose;
  return compose(
      poseOf(rotationAbout(Vector3::UnitZ(), coordinates.z()), {coordinates.x(), coordinates.y(), level.top}),
      classes_[level.placementClass].reference);
}

}  // namespace ompl::bimanual::detail
