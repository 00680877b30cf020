#include <fmt/format.h>

#include <fmt/ranges.h>
#include "ompl_bimanual/cli/Command.h"
#include "ompl_bimanual/geometry/Surface.h"
#include "ompl_bimanual/layout/ArmLayout.h"
#include "ompl_bimanual/robot/Arm.h"
#include "ompl_bimanual/scene/ArmsFile.h"
#include "ompl_bimanual/util/Files.h"

namespace ompl::bimanual::cli {
namespace {

using namespace detail;
namespace fs = std::filesystem;

/// JSON's quoting is also YAML's.
std::string inQuotes(const std::string& text) { return toText(Json(text)); }

std::string pathFrom(const fs::path& folder, const std::string& path) {
  return inQuotes(path.find("://") != std::string::npos ? path : fs::proximate(path, folder).string());
}

Scene layOut(const InitArguments& arguments, const ArmDescription& arm, const SearchPath& searchPath, double& scale,
             double& apart) {
  std::array<ArmDescription, 2> arms{arm, arm};
  arms[1].name = "right";
  arms[1].base = makePose({0, -1, 0});
  const double reach = loadArms(arms, searchPath)[0]->reach.radius;
  Eigen::AlignedBox3d bounds;
  for (const auto mesh = loadMesh(arguments.mesh); const Vector3& vertex : mesh->vertices) bounds.extend(vertex);
  scale = arguments.scale.value_or(bounds.sizes().maxCoeff() > 15 * reach ? 0.001 : 1);
  if (!std::isnormal(scale)) reject("--scale is {}; give one such as 1 or 0.001", scale);
  apart = std::round(100 * std::min(0.89 * reach, 0.62 * reach + 0.25 * std::abs(scale) * bounds.sizes().norm())) / 100;
  arms[0].base = makePose({0, apart, 0});
  arms[1].base = makePose({0, -apart, 0});
  Scene scene;
  scene.arms = loadArms(arms, searchPath);
  const double side = std::round(33 * reach) / 10;
  scene.supports = {{"table", {side, side, 0.05}, makePose({0, 0, -0.025})}};
  scene.object.mass = arguments.mass;
  scene.object.mesh = Shape::fromMesh(loadMesh(arguments.mesh, Vector3::Constant(scale)));
  return scene;
}

}  // namespace

Report runInit(const InitArguments& arguments) {
  requireWritable(arguments.output);
  if (fs::exists(arguments.output))
    reject("{}: it exists already; remove it, or name another file with -o", arguments.output);
  const fs::path folder = fs::absolute(arguments.output).parent_path();
  const SearchPath searchPath{{}, {arguments.packages.begin(), arguments.packages.end()}};
  const auto preset = gripperPresets().find(arguments.gripper);
  ArmDescription arm{.name = "left", .urdf = arguments.urdf, .flange = arguments.flange};
  arm.gripper = preset != gripperPresets().end()
                    ? preset->second
                    : GripperDescription{.urdf = arguments.gripper, .force = 40, .friction = 0.5};
  completeArm(arm, searchPath);
  double scale = 1;
  double apart = 0;
  const Cell cell(layOut(arguments, arm, searchPath, scale, apart));

  std::vector<std::string> packages;
  packages.reserve(arguments.packages.size());
  for (const std::string& package : arguments.packages) packages.push_back(pathFrom(folder, package));
  std::string gripper = arguments.gripper;
  if (preset == gripperPresets().end())
    gripper = fmt::format("{{{}force: 40, friction: 0.5}}  # GUESSED: newtons from one finger, and its friction",
                          gripper.empty() ? "" : "urdf: " + pathFrom(folder, gripper) + ", ");
  const double side = cell.scene().supports[0].size.x();
  std::string text = fmt::format(R"(format: 1  # metres, kilograms and radians, or degrees written as 90deg
packages: [{}]  # folders that hold what package://NAME names
arms:
  - name: left
    urdf: {}
    flange: {}
    gripper: {}
    home: [{}]  # where plans start and end
    base: {{xyz: [0, {}, 0]}}  # GUESSED: measure your own cell
  - {{name: right, like: left, base: {{xyz: [0, {}, 0]}}}}
supports: [{{name: table, size: [{}, {}, 0.05], xyz: [0, 0, -0.025]}}]
obstacles: []  # such as {{name: wall, size: [0.05, 2, 1.6], xyz: [-1, 0, 0.8]}}
object: {{mass: {}, mesh: {{file: {}, scale: {}}}}}
placements:{}  # the side that is down, with the centre of mass over x, y
)",
                                 fmt::join(packages, ", "), pathFrom(folder, arguments.urdf), inQuotes(arm.flange),
                                 gripper, fmt::join(arm.home, ", "), apart, -apart, side, side, arguments.mass,
                                 pathFrom(folder, arguments.mesh), scale, cell.placementClasses().empty() ? " {}" : "");
  for (std::size_t i = 0; i < cell.placementClasses().size(); ++i) {
    const Vector3 down = (cell.placementClasses()[i].down.array() * 1000).round() / 1000 + 0.0;
    text +=
        fmt::format("  side_{}: {{down: [{}, {}, {}], x: 0, y: 0, theta: 0deg}}\n", i, down.x(), down.y(), down.z());
  }
  writeAtomically(arguments.output, text);
  return {kDone,
          {{"scene", arguments.output}, {"classes", cell.placementClasses().size()}, {"scale", scale}},
          fmt::format(
              "Wrote {}, with {} stable sides{}.\nCheck the lines marked GUESSED, then run `bimanual placements {}`.\n",
              arguments.output, cell.placementClasses().size(),
              scale == 1 || arguments.scale ? "" : ", taking the mesh to be in millimetres", arguments.output)};
}

}  // namespace ompl::bimanual::cli
