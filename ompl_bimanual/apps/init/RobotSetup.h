#pragma once

#include "ompl_bimanual/apps/init/MoveItConfig.h"
#include "ompl_bimanual/model/robot/Risk.h"

namespace ompl::bimanual::detail {

struct RobotSetup {
  /// The two of one robot, or one arm twice with its bases anywhere.
  std::array<ArmDescription, 2> arms;
  std::optional<MoveItConfig> moveit;
  /// What the maker's files leave open. `arms` and `searchPath` have a guess for each.
  std::vector<Risk> risks;
  SearchPath searchPath;
};

/// Completes an arm that has only its URDF, its gripper and perhaps a `flange`. Each gripper is driven by the one of
/// `gripperJoints` that it has, if any are given. `moveit` is as findMoveItConfig() takes it. Throws InputError if the
/// URDF has no arm, or more than two.
RobotSetup setUpRobot(ArmDescription arm, const std::vector<std::string>& gripperJoints,
                      const std::filesystem::path& moveit, const SearchPath& searchPath);

}  // namespace ompl::bimanual::detail
