#include "ompl_bimanual/model/object/StableFaces.h"

#include <algorithm>

namespace ompl::bimanual::detail {
namespace {

/// The turn from one facet of a round side to the next: a ring of twelve is round, and one of ten has flats.
constexpr double kWidestFacet = 0.55;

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

/// A flat that is cut into a round side is much wider than the facets beside it.
bool isFacet(const Hull& hull, const Hull::Face& face, const Vector3& com, double margin) {
  constexpr double kLeastFlatTurn = 0.3;
  constexpr double kFlatOverFacet = 2.5;
  const double turn = 2 * std::atan2(margin, face.offset - face.normal.dot(com));
  if (turn > kWidestFacet || !isRound(hull, com, face.normal)) return false;
  // Past a facet, the next normal is a whole turn away. Past a flat, it is half that flat's, and half a facet's.
  double next = INFINITY;
  for (const Hull::Face& other : hull.faces)
    if (const double angle = angleBetween(face.normal, other.normal); angle > turn / 4) next = std::min(next, angle);
  return turn < kLeastFlatTurn || turn < kFlatOverFacet * (2 * next - turn);
}

}  // namespace

bool isForbiddenSide(const Vector3& down, const std::vector<Vector3>& forbidden) {
  constexpr double kForbiddenAngle = 0.35;
  return std::ranges::any_of(forbidden,
                             [&](const Vector3& side) { return angleBetween(side, down) < kForbiddenAngle; });
}

std::vector<PlacementClass> findPlacementClasses(const Hull& hull, const Vector3& com, double margin,
                                                 const std::vector<Vector3>& forbidden) {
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

    if (std::ranges::any_of(classes, repeats) || isForbiddenSide(face->normal, forbidden)) continue;
    const PlacementClass found = classOn(hull, *face, com);
    if (found.margin >= margin && !isFacet(hull, *face, com, found.margin)) classes.push_back(found);
  }
  return classes;
}

// Faces are gathered outwards from `down`, each a small turn from one that is gathered already, and each as far from
// the centre of mass. Nothing then stops the object from rolling over them.
bool isRound(const Hull& hull, const Vector3& com, const Vector3& down) {
  constexpr double kSameHeight = 0.1;
  // A side that is round only for less than this may rock, but comes back.
  constexpr double kLeastRoll = 0.75;
  constexpr double kSameFace = 0.1;
  // With the first, as in a ring of twelve.
  constexpr std::size_t kLeastFaces = 3;
  double height = 0;
  for (const Vector3& vertex : hull.vertices) height = std::max(height, down.dot(vertex - com));
  std::vector<std::pair<double, const Vector3*>> level;
  for (const Hull::Face& face : hull.faces)
    if (const double cosine = down.dot(face.normal);
        cosine > std::cos(kLeastRoll + kWidestFacet) &&
        std::abs(face.offset - face.normal.dot(com) - height) < kSameHeight * height)
      level.emplace_back(cosine, &face.normal);
  std::ranges::stable_sort(level, std::greater{}, [](const auto& face) { return face.first; });
  std::vector<Vector3> gathered{down};
  for (const auto& [cosine, normal] : level) {
    double nearest = -1;
    for (const Vector3& known : gathered) nearest = std::max(nearest, known.dot(*normal));
    if (nearest < std::cos(kWidestFacet) || nearest > std::cos(kSameFace)) continue;
    gathered.push_back(*normal);
    if (cosine < std::cos(kLeastRoll) && gathered.size() > kLeastFaces) return true;
  }
  return false;
}

}  // namespace ompl::bimanual::detail
