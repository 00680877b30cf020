#include "ompl_bimanual/apps/init/Init.h"

#include "ompl_bimanual/apps/init/SceneText.h"
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/base/geometry/Winding.h"
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"
#include "ompl_bimanual/io/scenes/ArmsFile.h"
#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

ArmDescription armOf(const InitOptions& options, const SearchPath& searchPath) {
  ArmDescription arm{.name = "left", .urdf = options.urdf, .flange = options.flange};
  arm.gripper = gripperPresets().contains(options.gripper)
                    ? gripperPreset(options.gripper, searchPath)
                    : GripperDescription{.urdf = options.gripper, .force = 40, .friction = 0.5};
  arm.gripper.cups = options.cups;
  if (!options.cups.empty()) arm.gripper.kind = GripperDescription::Kind::Suction;
  arm.gripper.force = options.force.value_or(arm.gripper.force);
  arm.gripper.friction = options.friction.value_or(arm.gripper.friction);
  for (const std::string& pair : options.xacroArguments) {
    const std::size_t mark = pair.find('=');
    if (mark == std::string::npos || mark == 0) reject("--xacro-arg {}: write NAME:=VALUE", pair);
    arm.xacroArguments[pair.substr(0, pair[mark - 1] == ':' ? mark - 1 : mark)] = pair.substr(mark + 1);
  }
  return arm;
}

/// Without a `scale`, a mesh that is far too large for the arm is taken to be in millimetres.
std::pair<double, std::shared_ptr<const Mesh>> objectOf(const InitOptions& options, double reach) {
  const double scale = options.scale.value_or(1);
  if (!std::isnormal(scale)) reject("--scale is {}; give one such as 1 or 0.001", scale);
  const auto mesh = bimanual::loadMesh(options.mesh, Vector3::Constant(scale));
  Eigen::AlignedBox3d bounds;
  for (const Vector3& vertex : mesh->vertices) bounds.extend(vertex);
  if (options.scale || bounds.sizes().maxCoeff() <= 15 * reach) return {scale, mesh};
  return {0.001, bimanual::loadMesh(options.mesh, Vector3::Constant(0.001))};
}

/// Plans from the first placement to the last in the file as it was written.
/// Returns why that failed, if it did.
std::string planInFile(const std::string& file, const Layout& layout, const WorkOptions& work) {
  const auto cell = std::make_shared<Cell>(loadScene(file));
  if (!layout.trouble.empty()) return layout.trouble;
  const std::array names{layout.placements.front().name, layout.placements.back().name};
  const Answer found = solve(
      cell, {.from = placementOf(cell->scene(), names[0]), .to = placementOf(cell->scene(), names[1]), .effort = 0}, {},
      work);
  return found.reason.empty() ? "" : fmt::format("from {} to {}, {}", names[0], names[1], found.reason);
}

}  // namespace

InitResult initScene(const InitOptions& options) {
  if (std::error_code ignored; std::filesystem::exists(options.output, ignored))
    reject("{}: it exists already; remove it, or name another file with -o", options.output);
  requireWritable(options.output, OutputKind::Scene);
  const SearchPath searchPath{{}, {options.packages.begin(), options.packages.end()}};
  std::optional<WarningScope> ofTrials(std::in_place);
  const RobotSetup robot = setUpRobot(armOf(options, searchPath), options.gripperJoints, options.moveit, searchPath);

  Scene scene;
  scene.arms = loadArms(robot.arms, robot.searchPath);
  const auto [scale, mesh] = objectOf(options, scene.arms[0]->reach.radius);
  scene.object.mass = options.mass;
  scene.object.mesh = Shape::fromMesh(mesh, isGltf(options.mesh) ? fromYUp() : Pose::Identity());
  if (!solidWindingOf(*mesh)) scene.object.com = comOf(scene.object);
  const Layout layout = findLayout(scene, options.work);
  // The scene as it is written gives those that still hold.
  ofTrials->take();
  ofTrials.reset();

  const FirstScene first{options, robot, layout, scale, scene.object.com};
  writeAtomically(options.output, OutputKind::Scene, textOf(first));
  try {
    return {layout.classes,
            static_cast<int>(layout.placements.size()),
            scale,
            robot.moveit ? robot.moveit->srdfFile.string() : "",
            guessesOf(first),
            planInFile(options.output, layout, options.work)};
  } catch (const InputError&) {
    std::filesystem::remove(options.output);
    throw;
  }
}

}  // namespace ompl::bimanual::detail
