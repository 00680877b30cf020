#include "ompl_bimanual/apps/init/RobotSetup.h"

#include <fmt/ranges.h>
#include "ompl_bimanual/apps/init/Flanges.h"
#include "ompl_bimanual/apps/init/Homes.h"
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/robots/Resource.h"
#include "ompl_bimanual/io/robots/Risks.h"
#include "ompl_bimanual/io/scenes/LimitsFile.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {
namespace {

void addMovingJoints(const UrdfFile& file, const urdf::Link& link, std::vector<std::string>& names) {
  for (const auto& joint : link.child_joints) {
    if (joint->type != urdf::Joint::FIXED && !joint->mimic) names.push_back(joint->name);
    addMovingJoints(file, file.link(joint->child_link_name), names);
  }
}

std::string gripperJointOf(const UrdfFile& file, const ArmDescription& arm, const std::vector<std::string>& given) {
  if (given.empty()) return {};
  if (!arm.gripper.urdf.empty()) {
    if (given.size() > 1) reject("both arms get the same gripper; give --gripper-joint once");
    return given.front();
  }
  std::vector<std::string> own;
  addMovingJoints(file, file.link(arm.flange), own);
  const auto found = std::ranges::find_first_of(given, own);
  if (found == given.end())
    reject("no --gripper-joint ({}) is below '{}'; give one for each arm, here one of: {}", fmt::join(given, ", "),
           arm.flange, fmt::join(own, ", "));
  return *found;
}

}  // namespace

RobotSetup setUpRobot(ArmDescription arm, const std::vector<std::string>& gripperJoints,
                      const std::filesystem::path& moveit, const SearchPath& searchPath) {
  const std::filesystem::path urdf = resolve(arm.urdf, searchPath);
  UrdfFile file(urdf, searchPath, arm.xacroArguments);
  const auto config = findMoveItConfig(moveit, file.robotName(), {urdf.parent_path(), searchPath.packages});
  const Srdf srdf = config ? config->srdf : Srdf();
  if (config) arm.srdf = config->srdfFile;
  std::vector<Risk> risks;
  if (config && !config->limitsFile.empty()) risks = readLimitsFile(config->limitsFile, arm);

  const std::vector<std::string> flanges =
      arm.flange.empty() ? findFlanges(file, srdf.members) : std::vector{arm.flange};
  if (flanges.empty())
    reject("{}: it has no chain of six driven joints; give an arm that can reach any pose", arm.urdf);
  if (flanges.size() > 2)
    reject("{}: it has arms that end in {}; name one with --flange", arm.urdf, fmt::join(flanges, ", "));
  if (const auto joints = file.chainTo(flanges[0]).size(); joints < 6)
    reject("{}: only {} joints lead to '{}'; name the arm's last link with --flange", arm.urdf, joints, flanges[0]);

  RobotSetup setup{{arm, arm}, config, risks, searchPath};
  for (int a = 0; a < 2; ++a) {
    ArmDescription& own = setup.arms[a];
    own.flange = a == 0 ? flanges.front() : flanges.back();
    own.gripper.joint = gripperJointOf(file, own, gripperJoints);
    if (!arm.flange.empty() || arm.gripper.urdf.empty()) continue;
    const Mounting mounting = findMounting(file, own.flange);
    own.flange = mounting.flange;
    own.gripper.mount = mounting.mount;
  }
  for (const std::string& joint : gripperJoints)
    if (joint != setup.arms[0].gripper.joint && joint != setup.arms[1].gripper.joint)
      reject("--gripper-joint {}: each gripper has its driver already; leave this out", joint);
  if (flanges.size() == 1) setup.arms[1].base = makePose({0, -1, 0});
  chooseHomes(setup.arms, searchPath, srdf);
  const Arms arms = loadArmsAtRisk(setup.arms, searchPath);
  for (int a = 0; a < 2; ++a) {
    for (const Risk& risk : risks) answer(risk, setup.arms[a], setup.searchPath);
    for (const Risk& risk : arms[a]->risks) {
      answer(risk, setup.arms[a], setup.searchPath);
      if (std::ranges::count(setup.risks, risk.name, &Risk::name) == 0) setup.risks.push_back(risk);
    }
  }
  if (arms[0]->sharesRobot && arms[0]->reach.shoulder.y() < arms[1]->reach.shoulder.y())
    std::swap(setup.arms[0], setup.arms[1]);
  setup.arms[0].name = "left";
  setup.arms[1].name = "right";
  return setup;
}

}  // namespace ompl::bimanual::detail
