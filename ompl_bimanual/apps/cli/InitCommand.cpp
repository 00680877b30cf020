#include <fmt/ranges.h>

#include "ompl_bimanual/apps/cli/Command.h"
#include "ompl_bimanual/apps/init/Layout.h"
#include "ompl_bimanual/apps/init/RobotSetup.h"
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/io/files/Output.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"
#include "ompl_bimanual/io/scenes/ArmsFile.h"
#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::cli {

namespace {

using namespace detail;
namespace fs = std::filesystem;

constexpr double kTolerance = 0.003;

/// JSON's quoting is also YAML's.
std::string inQuotes(const std::string& text) { return toText(Json(text)); }

std::string pathIn(const InitArguments& arguments, const std::string& path) {
  return inQuotes(path.find("://") != std::string::npos
                      ? path
                      : fs::proximate(path, fs::absolute(arguments.output).parent_path()).string());
}

std::string listOf(const Vector3& values, double unit) {
  return fmt::format("[{}]", fmt::join(Vector3((values.array() * unit).round() / unit + 0.0), ", "));
}

ArmDescription armOf(const InitArguments& arguments, const SearchPath& searchPath) {
  ArmDescription arm{.name = "left", .urdf = arguments.urdf, .flange = arguments.flange};
  arm.gripper = gripperPresets().contains(arguments.gripper)
                    ? gripperPreset(arguments.gripper, searchPath)
                    : GripperDescription{.urdf = arguments.gripper, .force = 40, .friction = 0.5};
  arm.gripper.cups = arguments.cups;
  if (!arguments.cups.empty()) arm.gripper.kind = GripperDescription::Kind::Suction;
  arm.gripper.force = arguments.force.value_or(arm.gripper.force);
  arm.gripper.friction = arguments.friction.value_or(arm.gripper.friction);
  for (const std::string& pair : arguments.xacroArguments) {
    const std::size_t mark = pair.find('=');
    if (mark == std::string::npos || mark == 0) reject("--xacro-arg {}: write NAME:=VALUE", pair);
    arm.xacroArguments[pair.substr(0, pair[mark - 1] == ':' ? mark - 1 : mark)] = pair.substr(mark + 1);
  }
  return arm;
}

/// Without `--scale`, a mesh that is far too large for the arm is taken to be in millimetres.
std::pair<double, std::shared_ptr<const Mesh>> objectOf(const InitArguments& arguments, double reach) {
  const double scale = arguments.scale.value_or(1);
  if (!std::isnormal(scale)) reject("--scale is {}; give one such as 1 or 0.001", scale);
  const auto mesh = loadMesh(arguments.mesh, Vector3::Constant(scale));
  Eigen::AlignedBox3d bounds;
  for (const Vector3& vertex : mesh->vertices) bounds.extend(vertex);
  if (arguments.scale || bounds.sizes().maxCoeff() <= 15 * reach) return {scale, mesh};
  return {0.001, loadMesh(arguments.mesh, Vector3::Constant(0.001))};
}

std::string gripperText(const InitArguments& arguments, const GripperDescription& gripper) {
  const bool isPreset = gripperPresets().contains(arguments.gripper);
  std::vector<std::string> keys;
  if (!arguments.gripper.empty())
    keys.push_back(isPreset ? "preset: " + arguments.gripper : "urdf: " + pathIn(arguments, arguments.gripper));
  if (!gripper.joint.empty()) keys.push_back("joint: " + inQuotes(gripper.joint));
  if (!gripper.cups.empty()) keys.push_back("kind: suction, cups: " + toText(Json(gripper.cups)));
  if (!isSame(gripper.mount, Pose::Identity())) {
    const Vector3 angles = detail::rpyOf(gripper.mount.linear());
    keys.push_back(
        fmt::format("mount: {{xyz: {}, rpy: {}}}", listOf(gripper.mount.translation(), 1e4), listOf(angles, 1e9)));
  }
  if (!isPreset || arguments.force) keys.push_back(fmt::format("force: {}", gripper.force));
  if (!isPreset || arguments.friction) keys.push_back(fmt::format("friction: {}", gripper.friction));
  if (isPreset && keys.size() == 1) return arguments.gripper;
  const bool guessed =
      !isSame(gripper.mount, Pose::Identity()) || (!isPreset && (!arguments.force || !arguments.friction));
  return fmt::format("{{{}}}{}", fmt::join(keys, ", "),
                     guessed ? "  # GUESSED: `force` is newtons from one finger, or of a vacuum" : "");
}

std::string armsText(const InitArguments& arguments, const RobotSetup& robot, double offset) {
  const auto ownKeys = [&](const ArmDescription& arm) {
    return fmt::format("    flange: {}\n    gripper: {}\n    home: [{}]  # where plans start and end\n",
                       inQuotes(arm.flange), gripperText(arguments, arm.gripper), fmt::join(arm.home, ", "));
  };
  std::string text = fmt::format("arms:\n  - name: left\n    urdf: {}\n", pathIn(arguments, arguments.urdf));
  if (!robot.arms[0].xacroArguments.empty())
    text += fmt::format("    xacro_args: {}\n", toText(Json(robot.arms[0].xacroArguments)));
  if (robot.moveit) text += fmt::format("    srdf: {}\n", pathIn(arguments, robot.moveit->srdfFile));
  if (robot.moveit && !robot.moveit->limitsFile.empty())
    text += fmt::format("    joint_limits: {}\n", pathIn(arguments, robot.moveit->limitsFile));
  text += ownKeys(robot.arms[0]);
  if (offset == 0) return text + "  - name: right\n    like: left\n" + ownKeys(robot.arms[1]);
  return text + fmt::format(
                    "    base: {{xyz: [0, {}, 0]}}  # GUESSED: measure your own cell\n  - {{name: right, like: left, "
                    "base: {{xyz: [0, {}, 0]}}}}\n",
                    offset, -offset);
}

std::string sceneText(const InitArguments& arguments, const RobotSetup& robot, const Layout& layout, double scale) {
  std::vector<std::string> packages;
  packages.reserve(arguments.packages.size());
  for (const std::string& package : arguments.packages) packages.push_back(pathIn(arguments, package));
  std::string text =
      fmt::format(R"(format: 1  # metres, kilograms and radians, or degrees written as 90deg
packages: [{}]  # folders that hold what package://NAME names
{}supports: [{{name: table, size: {}, xyz: {}}}]  # GUESSED
obstacles: []  # such as {{name: wall, size: [0.05, 2, 1.6], xyz: [-1, 0, 0.8]}}
object: {{mass: {}, mesh: {{file: {}, scale: {}{}}}}}
placements:{}  # the side that is down, with the centre of mass over x, y
)",
                  fmt::join(packages, ", "), armsText(arguments, robot, layout.offset), listOf(layout.table.size, 1e4),
                  listOf(layout.table.pose.translation(), 1e4), arguments.mass, pathIn(arguments, arguments.mesh),
                  scale, isGltf(arguments.mesh) ? ", up: y" : "", layout.placements.empty() ? " {}" : "");
  for (const auto& [name, down, at] : layout.placements)
    text += fmt::format("  {}: {{down: {}, x: {}, y: {}, theta: {:.0f}deg}}\n", name, listOf(down, 1e3), at.x(), at.y(),
                        at.z() * 180 / kPi);
  return text + fmt::format("settings: {{tolerance: {}}}  # the gap that plans keep from everything\n", kTolerance);
}

/// Plans from the first placement to the last in the file as it was written, within the usual time limit of `plan`.
/// Returns why that failed, if it did.
std::string tryOut(const std::string& file, const Layout& layout) {
  const auto cell = std::make_shared<Cell>(loadScene(file));
  if (!layout.trouble.empty()) return layout.trouble;
  const std::array names{layout.placements.front().name, layout.placements.back().name};
  const Answer answer = solve(
      cell, {.from = placementOf(cell->scene(), names[0]), .to = placementOf(cell->scene(), names[1]), .effort = 0});
  return answer.reason.empty() ? "" : fmt::format("from {} to {}, {}", names[0], names[1], answer.reason);
}

}  // namespace

Report runInit(const InitArguments& arguments) {
  if (std::error_code ignored; fs::exists(arguments.output, ignored))
    reject("{}: it exists already; remove it, or name another file with -o", arguments.output);
  requireOutput(arguments.output, OutputKind::Scene);
  const SearchPath searchPath{{}, {arguments.packages.begin(), arguments.packages.end()}};
  std::optional<WarningScope> ofTrials(std::in_place);
  const RobotSetup robot =
      setUpRobot(armOf(arguments, searchPath), arguments.gripperJoints, arguments.moveit, searchPath);
  Scene scene;
  scene.arms = loadArms(robot.arms, searchPath);
  const auto [scale, mesh] = objectOf(arguments, scene.arms[0]->reach.radius);
  scene.object.mass = arguments.mass;
  scene.object.mesh = Shape::fromMesh(mesh, isGltf(arguments.mesh) ? fromYUp() : Pose::Identity());
  scene.settings.tolerance = kTolerance;
  const Layout layout = findLayout(scene);
  // The scene as it is written gives those that still hold.
  ofTrials->take();
  ofTrials.reset();
  writeAtomically(arguments.output, OutputKind::Scene, sceneText(arguments, robot, layout, scale));

  std::string trouble;
  try {
    trouble = tryOut(arguments.output, layout);
  } catch (const InputError&) {
    fs::remove(arguments.output);
    throw;
  }
  Report report{
      trouble.empty() ? kDone : kUndecided,
      {{"scene", arguments.output}, {"classes", layout.classes}, {"scale", scale}, {"planned", trouble.empty()}},
      fmt::format("Wrote {}, with {} placements of {} stable sides{}.\n", arguments.output, layout.placements.size(),
                  layout.classes, scale == 1 || arguments.scale ? "" : ", taking the mesh to be in millimetres")};
  if (robot.moveit) report.summary += fmt::format("Took the MoveIt config of {}.\n", robot.moveit->srdfFile.string());
  if (!trouble.empty()) report.json.update({{"verdict", "undecided"}, {"reason", trouble}});
  report.summary += trouble.empty() ? "A plan leads from the first placement to each of the others.\n"
                                    : fmt::format("NO PLAN was found in it: {}.\n", trouble);
  report.summary +=
      fmt::format("Check the lines marked GUESSED, then run `bimanual placements {}`.\n", arguments.output);
  return report;
}

}  // namespace ompl::bimanual::cli
