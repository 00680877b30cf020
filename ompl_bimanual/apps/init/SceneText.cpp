#include "ompl_bimanual/apps/init/SceneText.h"

#include <fmt/ranges.h>

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"
#include "ompl_bimanual/io/robots/Risks.h"
#include "ompl_bimanual/io/scenes/ArmsFile.h"

namespace ompl::bimanual::detail {
namespace {

/// JSON's quoting is also YAML's.
std::string inQuotes(const std::string& text) { return toText(Json(text)); }

std::string pathIn(const InitOptions& options, const std::string& path) {
  return inQuotes(
      path.find("://") != std::string::npos
          ? path
          : std::filesystem::proximate(path, std::filesystem::absolute(options.output).parent_path()).string());
}

std::string listOf(const Vector3& values, double unit) {
  return fmt::format("[{}]", fmt::join(Vector3((values.array() * unit).round() / unit + 0.0), ", "));
}

std::string gripperText(const InitOptions& options, const GripperDescription& gripper) {
  const bool isPreset = gripperPresets().contains(options.gripper);
  std::vector<std::string> keys;
  if (!options.gripper.empty())
    keys.push_back(isPreset ? "preset: " + options.gripper : "urdf: " + pathIn(options, options.gripper));
  if (!gripper.joint.empty()) keys.push_back("joint: " + inQuotes(gripper.joint));
  if (!gripper.cups.empty()) keys.push_back("kind: suction, cups: " + toText(Json(gripper.cups)));
  if (!isSame(gripper.mount, Pose::Identity()))
    keys.push_back(fmt::format("mount: {{xyz: {}, rpy: {}}}", listOf(gripper.mount.translation(), 1e4),
                               listOf(rpyOf(gripper.mount.linear()), 1e9)));
  if (!isPreset || options.force) keys.push_back(fmt::format("force: {}", gripper.force));
  if (!isPreset || options.friction) keys.push_back(fmt::format("friction: {}", gripper.friction));
  return isPreset && keys.size() == 1 ? options.gripper : fmt::format("{{{}}}", fmt::join(keys, ", "));
}

/// The keys in which two arms of one robot differ.
std::string ownKeysOf(const InitOptions& options, const ArmDescription& arm) {
  std::string text = fmt::format("    flange: {}\n    gripper: {}\n    home: [{}]  # where plans start and end\n",
                                 inQuotes(arm.flange), gripperText(options, arm.gripper), fmt::join(arm.home, ", "));
  for (const auto& [key, names] : {std::pair("unchecked_links", &arm.uncheckedLinks),
                                   {"true_to_scale", &arm.trueToScale},
                                   {"ignored_limits", &arm.ignoredLimits}})
    if (!names->empty()) text += fmt::format("    {}: {}\n", key, toText(Json(*names)));
  std::vector<std::string> limits;
  for (const JointLimit& limit : arm.limits)
    if (!limit.mayBeAbsent && limit.velocity)
      limits.push_back(fmt::format("{}: {{velocity: {}}}", inQuotes(limit.joint), *limit.velocity));
  return limits.empty() ? text : text + fmt::format("    limits: {{{}}}\n", fmt::join(limits, ", "));
}

std::string armsText(const InitOptions& options, const RobotSetup& robot, double offset) {
  const ArmDescription& first = robot.arms[0];
  std::string text = fmt::format("arms:\n  - name: left\n    urdf: {}\n", pathIn(options, options.urdf));
  if (!first.xacroArguments.empty()) text += fmt::format("    xacro_args: {}\n", toText(Json(first.xacroArguments)));
  if (robot.moveit) text += fmt::format("    srdf: {}\n", pathIn(options, robot.moveit->srdfFile));
  if (robot.moveit && !robot.moveit->limitsFile.empty())
    text += fmt::format("    joint_limits: {}\n", pathIn(options, robot.moveit->limitsFile));
  if (!first.disabledCollisions.empty())
    text += fmt::format("    disable_collisions: {}\n", toText(Json(first.disabledCollisions)));
  text += ownKeysOf(options, first);
  if (offset == 0) return text + "  - name: right\n    like: left\n" + ownKeysOf(options, robot.arms[1]);
  return text +
         fmt::format("    base: {{xyz: [0, {}, 0]}}\n  - {{name: right, like: left, base: {{xyz: [0, {}, 0]}}}}\n",
                     offset, -offset);
}

std::string guessOf(const Risk& risk) {
  constexpr std::array kGuesses{
      "unchecked_links: {} is not checked for collisions, since it has no geometry that can be read",
      "true_to_scale: the mesh of {} has an unlikely size", "ignored_limits: {} is left out of the robot's limits",
      "limits: the URDF gives {} no velocity; give the maker's",
      "packages: the package {} was not found, and a folder near the URDF stands for it"};
  return fmt::format(fmt::runtime(kGuesses[static_cast<std::size_t>(risk.remedy)]), risk.name);
}

}  // namespace

std::vector<std::string> guessesOf(const FirstScene& scene) {
  const InitOptions& options = scene.options;
  const ArmDescription& arm = scene.robot.arms[0];
  std::vector<std::string> guesses{
      "supports and obstacles: measure your table, and add all that is within the arms' reach"};
  if (scene.layout.offset != 0) guesses.emplace_back("base: measure where your two arms stand");
  if (!options.gripper.empty() && !isSame(arm.gripper.mount, Pose::Identity()))
    guesses.emplace_back("gripper: measure its mount on the flange");
  if (!gripperPresets().contains(options.gripper) && (!options.force || !options.friction))
    guesses.emplace_back("gripper: give its force, in newtons from one finger or of a vacuum, and its friction");
  if (!options.scale && scene.scale != 1) guesses.emplace_back("object: its mesh is taken to be in millimetres");
  if (scene.com) guesses.emplace_back("object: its mesh bounds no solid, so com is that of a thin shell");
  if (!arm.disabledCollisions.empty())
    guesses.emplace_back(
        "disable_collisions: these links touch at every home that was tried; see that they cannot collide");
  std::ranges::transform(scene.robot.risks, std::back_inserter(guesses), guessOf);
  return guesses;
}

std::string textOf(const FirstScene& scene) {
  const auto& [options, robot, layout, scale, com] = scene;
  std::vector<std::string> packages;
  packages.reserve(options.packages.size());
  for (const std::string& package : options.packages) packages.push_back(pathIn(options, package));
  for (const auto& [name, folder] : robot.searchPath.packageFolders)
    packages.push_back(fmt::format("{{{}: {}}}", inQuotes(name), pathIn(options, folder)));
  std::string text =
      "format: 1  # metres, kilograms and radians, or degrees written as 90deg\n"
      "guessed:  # no plan is exported until you have settled each of these, and deleted its line\n";
  for (const std::string& guess : guessesOf(scene)) text += fmt::format("  - {}\n", inQuotes(guess));
  text += fmt::format(R"(packages: [{}]  # folders that hold what package://NAME names
{}supports: [{{name: table, size: {}, xyz: {}}}]
obstacles: []  # such as {{name: wall, size: [0.05, 2, 1.6], xyz: [-1, 0, 0.8]}}
object: {{mass: {}, {}mesh: {{file: {}, scale: {}{}}}}}
placements:{}  # the side that is down, with the centre of mass over x, y
)",
                      fmt::join(packages, ", "), armsText(options, robot, layout.offset),
                      listOf(layout.table.size, 1e4), listOf(layout.table.pose.translation(), 1e4), options.mass,
                      com ? fmt::format("com: {}, ", listOf(*com, 1e5)) : "", pathIn(options, options.mesh), scale,
                      isGltf(options.mesh) ? ", up: y" : "", layout.placements.empty() ? " {}" : "");
  for (const auto& [name, down, at] : layout.placements)
    text += fmt::format("  {}: {{down: {}, x: {}, y: {}, theta: {:.0f}deg}}\n", name, listOf(down, 1e3), at.x(), at.y(),
                        at.z() * 180 / kPi);
  return text +
         fmt::format("settings: {{tolerance: {}}}  # the gap that plans keep from everything\n", Settings().tolerance);
}

}  // namespace ompl::bimanual::detail
