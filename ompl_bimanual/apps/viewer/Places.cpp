#include "ompl_bimanual/apps/viewer/Places.h"

#include <fmt/ranges.h>

#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/model/object/GoalSet.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// As Resting tells the tops of supports apart.
bool isSameHeight(double first, double second) { return std::abs(first - second) < 1e-6; }

bool isSamePlace(const Level& first, const Level& second) {
  if (first.nest || second.nest) return first.nest == second.nest;
  return first.placementClass == second.placementClass && isSameHeight(first.top, second.top);
}

}  // namespace

Places::Places(const CellModel& cell, std::vector<Level> used) : cell_(cell) {
  const auto useLevelOf = [&](const Pose& pose) {
    if (const auto level = cell.resting.levelOf(pose)) used.push_back(*level);
  };
  for (const Nest& nest : cell.scene.nests) useLevelOf(nest.pose);
  for (const auto& [name, pose] : cell.scene.placements) useLevelOf(pose);
  for (int face = 0; face < std::ssize(cell.resting.classes()); ++face)
    if (std::ranges::none_of(used, [&](const Level& level) { return !level.nest && level.placementClass == face; }))
      used.push_back({face, cell.resting.tops().front()});
  for (const Level& level : used)
    if (indexOf(level) == levels_.size()) levels_.push_back(level);
  std::ranges::sort(levels_, {},
                    [](const Level& level) { return std::tuple(level.nest, level.top, level.placementClass); });
}

std::size_t Places::indexOf(const Level& level) const {
  return std::ranges::find_if(levels_, [&](const Level& own) { return isSamePlace(own, level); }) - levels_.begin();
}

std::vector<std::string> Places::namesOn(const Level& level) const {
  std::vector<std::string> names;
  for (const auto& [name, pose] : cell_.scene.placements)
    if (const auto own = cell_.resting.levelOf(pose); own && isSamePlace(*own, level)) names.push_back(name);
  return names;
}

std::string Places::likenessOf(const Level& level) const {
  std::vector<std::string> names = namesOn(level);
  if (!names.empty()) return "like " + names.front();
  for (const double top : cell_.resting.tops())
    if (names.empty()) names = namesOn({level.placementClass, top});
  std::string face = names.empty() ? fmt::format("class {}", level.placementClass) : "like " + names.front();
  if (cell_.resting.tops().size() == 1) return face;
  std::vector<std::string> supports;
  for (const Support& support : cell_.scene.supports)
    if (isSameHeight(topOf(support), level.top)) supports.push_back(support.name);
  return fmt::format("{} ({})", face, fmt::join(supports, ", "));
}

std::string Places::nameOf(const Level& level) const {
  if (level.nest) return cell_.scene.nests[*level.nest].name;
  const std::vector<std::string> names = namesOn(level);
  return names.empty() ? likenessOf(level) : fmt::format("{}", fmt::join(names, ", "));
}

std::string Places::nameOf(const Pose& pose) const {
  const Scene& scene = cell_.scene;
  const auto level = cell_.resting.levelOf(pose);
  if (level && level->nest) return nameOf(*level);
  const auto isAt = [&](const Pose& named) { return isNear(pose, named, kSnapMetres, kSnapRadians); };
  const auto meets = [&](const Pose& like, const std::optional<Region>& region) {
    return isAt(GoalSet(like, region, scene.object.symmetry, cell_.object.load.com).nearestTo(pose));
  };
  for (const auto& [name, named] : scene.placements)
    if (isAt(named)) return name;
  for (const auto& [name, named] : scene.placements)
    if (meets(named, std::nullopt)) return name;
  for (const auto& [name, region] : scene.regions)
    if (meets(cell_.resting.snap(region.like), region)) return name;
  const Vector3 at = pose.translation();
  return level ? likenessOf(*level) : fmt::format("({:.3f}, {:.3f}, {:.3f})", at.x(), at.y(), at.z());
}

Pose Places::exampleOf(const Level& level) const {
  const Scene& scene = cell_.scene;
  if (level.nest) return scene.nests[*level.nest].pose;
  if (const std::vector<std::string> names = namesOn(level); !names.empty()) return scene.placements.at(names.front());
  const Support& support = *std::ranges::min_element(
      scene.supports, {}, [&](const Support& each) { return std::abs(topOf(each) - level.top); });
  return cell_.resting.poseAt(level, {support.pose.translation().x(), support.pose.translation().y(), 0});
}

Pose Places::portraitOf(const Level& level) const {
  if (!level.nest) return cell_.resting.classes()[level.placementClass].reference;
  const Pose& pose = cell_.scene.nests[*level.nest].pose;
  const Vector3 com = apply(pose, cell_.object.load.com);
  return shifted(pose, {-com.x(), -com.y(), -cell_.object.hull.lowest(pose)});
}

Json Places::view() const {
  Json view = Json::array();
  for (const Level& level : levels_)
    view.push_back({{"name", nameOf(level)},
                    {"portrait", toJson(portraitOf(level))},
                    {"isNest", level.nest.has_value()},
                    {"example", toJson(exampleOf(level))}});
  return view;
}

}  // namespace ompl::bimanual::detail
