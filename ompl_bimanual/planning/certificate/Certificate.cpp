#include <fmt/format.h>

#include <set>

#include <fmt/ranges.h>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/model/scene/Additions.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/planning/certificate/Groups.h"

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

Dependencies dependenciesOf(const CellModel& cell, const Settings& settings) {
  const Scene& scene = cell.scene;
  const Object& object = scene.object;
  std::vector<std::string> supports;
  supports.reserve(scene.supports.size());
  for (const Support& support : scene.supports)
    if (!support.temporary) supports.push_back(digestOf(Shape::box(support.size, support.pose), support.friction));
  std::vector<Shape> obstacles;
  obstacles.reserve(scene.obstacles.size());
  for (const Obstacle& obstacle : scene.obstacles)
    if (hasSurface(obstacle)) obstacles.push_back(obstacle.shape);
  Digest rules;
  for (const Pose& grasp : object.grasps) addTo(rules, grasp);
  for (const Vector3& side : object.noRest) rules.add(std::span(side.data(), 3));
  Digest margins;
  margins.add(std::array{settings.stabilityMargin, settings.singularityMargin, settings.clearance, settings.backOff,
                         settings.graspTilt, settings.graspSpacing.value_or(0), settings.gridStep.value_or(0),
                         1.0 * settings.gridAngles});
  // Only where they are set, so that certificates from before these keys stay valid.
  if (settings.tolerance > 0) margins.add("tolerance").add(settings.tolerance);
  if (settings.oneArmRegrasp) margins.add("one_arm_regrasp");
  if (cell.robot.sharedJoints() > 0) margins.add("move_shared_joints");
  if (settings.lift > 0) margins.add("lift").add(settings.lift);
  if (object.maxTilt) rules.add("max_tilt").add(*object.maxTilt);
  for (const Nest& nest : scene.nests) {
    if (nest.temporary) continue;
    addTo(rules.add("nest"), nest.pose);
    rules.add(std::span(nest.out.data(), 3)).add(nest.depth).add(digestOfSet(nest.touches));
  }

  return {
      {"the first arm or its gripper", cell.arm(0).digest},
      {"the second arm or its gripper", cell.arm(1).digest},
      {"the supports", digestOfSet(supports)},
      {"the obstacles", digestOfShapes(obstacles)},
      {"the object's shape",
       Digest().add(digestOfShapes(object.boxes)).add(object.mesh ? digestOf(*object.mesh) : "").hex()},
      {"the object's mass or centre of mass",
       Digest().add(object.mass).add(std::span(cell.object.load.com.data(), 3)).hex()},
      {"where the object may be grasped or rest", rules.add(digestOfShapes(object.noTouch)).hex()},
      {"the settings", margins.hex()},
  };
}

void requireNoClutter(const Scene& scene) {
  if (hasAdditions(scene))
    reject(
        "a certificate is for the cell without obstacles that come and go; leave them out, or put them in the scene");
}

std::string changesBetween(const Dependencies& dependencies, const Dependencies& now) {
  std::vector<std::string> changed;
  for (const auto& [part, digest] : now)
    if (const auto known = dependencies.find(part); known == dependencies.end() || known->second != digest)
      changed.push_back(part);
  return fmt::format("{}", fmt::join(changed, "; "));
}

CertificateData emptyCertificate(const CellModel& cell) {
  CertificateData data;
  data.dependencies = dependenciesOf(cell);
  data.settings = cell.scene.settings;
  data.solvers = {cell.robot.solver(0).name(), cell.robot.solver(1).name()};
  for (int j = 0; j < cell.robot.sharedJoints(); ++j) data.sharedJoints.push_back(cell.arm(0).joints[j].name);
  for (const PlacementClass& placementClass : cell.resting.classes()) data.classDowns.push_back(placementClass.down);
  data.classNames.resize(data.classDowns.size());
  for (const auto& [name, pose] : cell.scene.placements)
    if (const auto level = cell.resting.levelOf(pose);
        level && !level->nest && data.classNames[level->placementClass].empty())
      data.classNames[level->placementClass] = name;
  std::ranges::transform(cell.scene.nests, std::back_inserter(data.nestNames), &Nest::name);
  data.grasps = std::make_shared<GraspSet>();
  return data;
}

std::string describe(const CertificateData& data, const Level& level) {
  if (level.nest) return fmt::format("the nest '{}'", data.nestNames[*level.nest]);
  const std::string& name = data.classNames[level.placementClass];
  const std::string number = fmt::format("class {}", level.placementClass);
  return fmt::format("{} at z = {:.4g}", name.empty() ? number : fmt::format("'{}' ({})", name, number),
                     level.top + 0.0);
}

}  // namespace detail

using namespace detail;

bool Certificate::isComplete() const { return detail::whyIncomplete(*data_).empty(); }

std::string Certificate::whyIncomplete() const { return detail::whyIncomplete(*data_); }

double Certificate::coverage() const { return data_->coverage; }

int Certificate::classes() const {
  std::set<int> classes;
  for (const Component& component : data_->graspable.components) classes.insert(component.level.placementClass);
  return static_cast<int>(classes.size());
}

int Certificate::components() const { return static_cast<int>(data_->graspable.components.size()) - specks(); }

int Certificate::specks() const {
  return static_cast<int>(std::ranges::count(data_->graspable.components, true, &Component::isSpeck));
}

int Certificate::transfers() const { return static_cast<int>(data_->roadmap.transfers.size()); }

}  // namespace ompl::bimanual
