#include <fmt/format.h>

#include <set>

#include "ompl_bimanual/certificate/PlacementGraph.h"
#include "ompl_bimanual/scene/SceneRules.h"

namespace ompl::bimanual {
namespace detail {
namespace {

/// Of a list whose order means nothing.
std::string digestOfSet(std::vector<std::string> digests) {
  std::ranges::sort(digests);
  Digest all;
  for (const std::string& digest : digests) all.add(digest);
  return all.hex();
}

std::string digestOf(const Shape& shape, double extra = 0) {
  Digest digest;
  addTo(digest, shape);
  return digest.add(extra).hex();
}

std::string digestOfShapes(const std::vector<Shape>& shapes) {
  std::vector<std::string> digests;
  digests.reserve(shapes.size());
  for (const Shape& shape : shapes) digests.push_back(digestOf(shape));
  return digestOfSet(digests);
}

}  // namespace

Dependencies dependenciesOf(const CellModel& cell) {
  const Scene& scene = cell.scene;
  const Object& object = scene.object;
  std::vector<std::string> supports;
  supports.reserve(scene.supports.size());
  for (const Support& support : scene.supports)
    supports.push_back(digestOf(Shape::box(support.size, support.pose), support.friction));
  std::vector<Shape> obstacles;
  obstacles.reserve(scene.obstacles.size());
  for (const Obstacle& obstacle : scene.obstacles) obstacles.push_back(obstacle.shape);
  Digest rules;
  for (const Pose& grasp : object.grasps) addTo(rules, grasp);
  for (const Vector3& side : object.noRest) rules.add(std::span(side.data(), 3));
  const Settings& s = scene.settings;
  return {
      {"the first arm or its gripper", cell.arm(0).digest},
      {"the second arm or its gripper", cell.arm(1).digest},
      {"the supports", digestOfSet(supports)},
      {"the obstacles", digestOfShapes(obstacles)},
      {"the object's shape",
       Digest().add(digestOfShapes(object.boxes)).add(object.mesh ? digestOf(*object.mesh) : "").hex()},
      {"the object's mass or centre of mass", Digest().add(object.mass).add(std::span(cell.load.com.data(), 3)).hex()},
      {"where the object may be grasped or rest", rules.add(digestOfShapes(object.noTouch)).hex()},
      {"the settings", Digest()
                           .add(std::array{s.stabilityMargin, s.singularityMargin, s.clearance, s.backOff, s.graspTilt,
                                           s.graspSpacing.value_or(0), s.gridStep.value_or(0), 1.0 * s.gridAngles})
                           .hex()},
  };
}

std::string changesSince(const Dependencies& dependencies, const CellModel& cell) {
  std::vector<std::string> changed;
  for (const auto& [part, digest] : dependenciesOf(cell))
    if (const auto known = dependencies.find(part); known == dependencies.end() || known->second != digest)
      changed.push_back(part);
  return fmt::format("{}", fmt::join(changed, "; "));
}

std::string describe(const Component& component) {
  return fmt::format("class {} at z = {:.4g} ({} cells)", component.level.placementClass, component.level.top + 0.0,
                     component.cells.size());
}

}  // namespace detail

using namespace detail;

bool Certificate::isComplete() const { return groupsOf(*data_).size() == 1; }

std::string Certificate::whyIncomplete() const {
  const auto groups = groupsOf(*data_);
  if (groups.size() == 1) return {};
  if (!data_->surveyed) return "time ran out before the graspable sets were known; give it more";
  if (data_->classDowns.empty()) return "the object has no face on which it is stable by `stability_margin`";
  if ((*data_->grasps)[0].empty() || (*data_->grasps)[1].empty())
    return "no grasp was found that a gripper can close on and back off from";
  if (groups.empty()) return "at no placement on the grid can both arms grasp the object";
  std::vector<std::string> lists;
  for (const std::vector<int>& group : groups) {
    std::vector<std::string> names;
    names.reserve(group.size());
    for (const int component : group) names.push_back(describe(data_->graspable.components[component]));
    lists.push_back(fmt::format("{{{}}}", fmt::join(names, ", ")));
  }
  return fmt::format(
      "no transfer joins {} to {}: {}", lists.front(), fmt::join(lists.begin() + 1, lists.end(), " or "),
      data_->ranOutOfTime
          ? "time ran out"
          : fmt::format(
                "in {} rounds, no pair of grasps that holds the object at both ends could carry or tip it between them",
                data_->rounds));
}

int Certificate::classes() const {
  std::set<int> classes;
  for (const Component& component : data_->graspable.components) classes.insert(component.level.placementClass);
  return static_cast<int>(classes.size());
}

int Certificate::components() const { return static_cast<int>(data_->graspable.components.size()) - specks(); }

int Certificate::specks() const {
  return static_cast<int>(std::ranges::count(data_->graspable.components, true, &Component::isSpeck));
}

int Certificate::transfers() const { return static_cast<int>(data_->transfers.size()); }

}  // namespace ompl::bimanual
