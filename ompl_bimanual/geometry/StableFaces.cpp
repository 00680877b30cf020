#include "ompl_bimanual/geometry/StableFaces.h"

#include <algorithm>

namespace ompl::bimanual::detail {
namespace {

double angleBetween(const Vector3& a, const Vector3& b) { return std::atan2(a.cross(b).norm(), a.dot(b)); }

PlacementClass classOn(const Hull& hull, const Hull::Face& face, const Vector3& com) {
  const Matrix3 rotation = rotationBetween(face.normal, -Vector3::UnitZ());
  const Pose reference = poseOf(rotation, (face.offset - face.normal.dot(com)) * Vector3::UnitZ() - rotation * com);
  // Only faces at nearly this angle lend their corners: a curved side comes as close, but rolls.
  std::vector<Vector2> feet;
  for (const Hull::Face& other : hull.faces) {
    if (other.normal.dot(face.normal) < 1 - kSnapRadians * kSnapRadians / 2) continue;
    for (const int index : other.vertices)
      if (const Vector3 foot = apply(reference, hull.vertices[index]); foot.z() <= kFootTolerance)
        feet.emplace_back(foot.head<2>());
  }
  return {face.normal, reference, depthInside(convexPolygon(feet), Vector2::Zero())};
}

}  // namespace

std::vector<PlacementClass> findPlacementClasses(const Hull& hull, const Vector3& com, double margin,
                                                 const std::vector<Vector3>& forbidden) {
  constexpr double kForbiddenAngle = 0.35;
  constexpr double kSameArea = 1e-9;
  constexpr std::size_t kMostFacesTried = 2000;
  std::vector<const Hull::Face*> faces;
  faces.reserve(hull.faces.size());
  for (const Hull::Face& face : hull.faces) faces.push_back(&face);
  std::ranges::stable_sort(faces, {}, [](const Hull::Face* face) {
    return std::pair(-std::round(face->area / kSameArea), face->normal.dot(Vector3(1, 2, 4)));
  });
  faces.resize(std::min(faces.size(), kMostFacesTried));
  std::vector<PlacementClass> classes;
  for (const Hull::Face* face : faces) {
    const auto repeats = [&](const PlacementClass& known) {
      return angleBetween(known.down, face->normal) < kSnapRadians;
    };
    const auto forbids = [&](const Vector3& side) { return angleBetween(side, face->normal) < kForbiddenAngle; };
    if (std::ranges::any_of(classes, repeats) || std::ranges::any_of(forbidden, forbids)) continue;
    if (const PlacementClass found = classOn(hull, *face, com); found.margin >= margin) classes.push_back(found);
  }
  return classes;
}

bool isRound(const Hull& hull, const Vector3& com, const Vector3& down) {
  constexpr double kAround = 0.6;
  constexpr double kSameHeight = 0.1;
  double height = 0;
  for (const Vector3& vertex : hull.vertices) height = std::max(height, down.dot(vertex - com));
  std::vector<Vector3> normals;
  for (const Hull::Face& face : hull.faces) {
    const auto repeats = [&](const Vector3& known) { return angleBetween(known, face.normal) < kSnapRadians; };
    if (angleBetween(down, face.normal) < kAround && std::ranges::none_of(normals, repeats) &&
        std::abs(face.offset - face.normal.dot(com) - height) < kSameHeight * height)
      normals.push_back(face.normal);
    if (normals.size() == 3) return true;
  }
  return false;
}

}  // namespace ompl::bimanual::detail
