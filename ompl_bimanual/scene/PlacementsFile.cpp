#include "ompl_bimanual/scene/PlacementsFile.h"

#include "ompl_bimanual/geometry/StableFaces.h"
#include "ompl_bimanual/geometry/Surface.h"
#include "ompl_bimanual/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// The one that is named, or else the highest under the point.
const Support& supportUnder(const YamlField& field, const Scene& scene, const Vector3& point) {
  const auto named = field.find("support");
  const Support* chosen = nullptr;
  std::vector<std::string> names;
  for (const Support& support : scene.supports) {
    names.push_back(support.name);
    const bool under = (apply(support.pose.inverse(), point).cwiseAbs() - support.size / 2).head<2>().maxCoeff() <= 0;
    if ((named ? support.name == named->text() : under) && (chosen == nullptr || topOf(support) > topOf(*chosen)))
      chosen = &support;
  }
  if (chosen != nullptr) return *chosen;
  if (named) rejectField(named->path(), "no support '{}'; {}", named->text(), suggest(named->text(), names));
  rejectField(field.path(), "no support lies under x = {}, y = {}; move it onto one", point.x(), point.y());
}

Pose readSideDown(const YamlField& field, const Scene& scene, const std::vector<PlacementClass>& classes) {
  constexpr double kWithin60Degrees = 0.5;
  field.allowKeys({"down", "x", "y", "theta", "support"});
  const Vector3 down = field["down"].direction();
  const auto face =
      std::ranges::max_element(classes, {}, [&](const PlacementClass& stable) { return stable.down.dot(down); });
  if (face == classes.end() || face->down.dot(down) < kWithin60Degrees)
    rejectField(field["down"].path(),
                "the object is stable on no side within 60° of this one; `bimanual placements` lists the sides");
  const auto x = field.find("x");
  const auto y = field.find("y");
  const auto theta = field.find("theta");
  const Vector3 point(x ? x->number() : 0, y ? y->number() : 0, 0);
  return face->at(point.x(), point.y(), theta ? theta->angle() : 0, topOf(supportUnder(field, scene, point)));
}

}  // namespace

std::map<std::string, Pose> readPlacements(const YamlField& field, const Scene& scene) {
  std::map<std::string, Pose> placements;
  std::optional<std::vector<PlacementClass>> classes;
  for (const auto& [name, entry] : field.entries()) {
    const bool sideDown = entry.find("down").has_value();
    if (sideDown && !classes)
      classes = findPlacementClasses(hullOf(surfaceOf(shapesOf(scene.object))), comOf(scene.object),
                                     scene.settings.stabilityMargin, scene.object.noRest);
    placements[name] = sideDown ? readSideDown(entry, scene, *classes) : entry.onlyPose();
  }
  return placements;
}

}  // namespace ompl::bimanual::detail
