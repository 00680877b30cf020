#include "ompl_bimanual/io/scenes/PlacementsFile.h"

#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/object/StableFaces.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// How far the point is outside the support, seen from above.
double distanceTo(const Support& support, const Vector3& point) {
  return (apply(support.pose.inverse(), point).cwiseAbs() - support.size / 2).head<2>().cwiseMax(0).norm();
}

/// The one that is named, or else the highest under the point, or else the nearest that the object could bridge to.
const Support& supportUnder(const YamlField& field, const Scene& scene, const Vector3& point, double span) {
  const auto named = field.find("support");
  const Support* chosen = nullptr;
  std::vector<std::string> names;
  for (const Support& support : scene.supports) {
    names.push_back(support.name);
    const auto rank = [&](const Support& one) { return std::pair(distanceTo(one, point), -topOf(one)); };
    if ((named ? support.name == named->text() : distanceTo(support, point) <= span) &&
        (chosen == nullptr || rank(support) < rank(*chosen)))
      chosen = &support;
  }
  if (chosen != nullptr) return *chosen;
  if (named) rejectField(named->path(), "no support '{}'; {}", named->text(), suggest(named->text(), names));
  rejectField(field.path(), "no support lies under x = {}, y = {}; move it onto one", point.x(), point.y());
}

Pose readSideDown(const YamlField& field, const Scene& scene, const Hull& hull, const Vector3& com,
                  const std::vector<PlacementClass>& classes) {
  constexpr double kWithin60Degrees = 0.5;
  field.allowKeys({"down", "x", "y", "theta", "support"});
  const Vector3 down = field["down"].direction();
  const auto face =
      std::ranges::max_element(classes, {}, [&](const PlacementClass& stable) { return stable.down.dot(down); });
  if (face == classes.end() || face->down.dot(down) < kWithin60Degrees)
    rejectField(field["down"].path(), "{}; `bimanual placements` lists the sides",
                isRound(hull, com, down) ? "the object is round on this side, and rolls"
                                         : "the object is stable on no side within 60° of this one");
  double span = 0;
  for (const Vector3& vertex : hull.vertices) span = std::max(span, apply(face->reference, vertex).head<2>().norm());
  const auto x = field.find("x");
  const auto y = field.find("y");
  const auto theta = field.find("theta");
  const Vector3 point(x ? x->number() : 0, y ? y->number() : 0, 0);
  return face->at(point.x(), point.y(), theta ? theta->angle() : 0, topOf(supportUnder(field, scene, point, span)));
}

Region::Range readRange(const YamlField& field, double (YamlField::*read)() const) {
  const std::vector<YamlField> ends = field.items(2, 2);
  return {(ends[0].*read)(), (ends[1].*read)()};
}

}  // namespace

std::map<std::string, Region> readRegions(const YamlField& field, const Scene& scene) {
  std::map<std::string, Region> regions;
  for (const auto& [name, entry] : field.entries()) {
    entry.allowKeys({"like", "x", "y", "theta"});
    const YamlField like = entry["like"];
    const std::string text = like.isScalar() ? like.text() : "";
    Region& region = regions[name];
    region.like = like.isScalar() ? inField(like.path(), [&] { return placementOf(scene, text); }) : like.onlyPose();
    region.x = readRange(entry["x"], &YamlField::number);
    region.y = readRange(entry["y"], &YamlField::number);
    if (const auto theta = entry.find("theta")) region.theta = readRange(*theta, &YamlField::angle);
  }
  return regions;
}

std::map<std::string, Pose> readPlacements(const YamlField& field, const Scene& scene) {
  std::map<std::string, Pose> placements;
  Hull hull;
  Vector3 com = Vector3::Zero();
  std::vector<PlacementClass> classes;
  for (const auto& [name, entry] : field.entries()) {
    const bool sideDown = entry.find("down").has_value();
    if (sideDown && hull.vertices.empty()) {
      hull = hullOf(surfaceOf(shapesOf(scene.object)));
      com = comOf(scene.object);
      classes = findPlacementClasses(hull, com, scene.settings.stabilityMargin, scene.object.noRest);
    }
    placements[name] = sideDown ? readSideDown(entry, scene, hull, com, classes) : entry.onlyPose();
  }
  return placements;
}

}  // namespace ompl::bimanual::detail
