#pragma once

#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

inline std::array<Joints, 2> parted(const Robot& robot, const BothArms& both) {
  return {both.head(robot.arm(0).size()), both.tail(robot.arm(1).size())};
}

/// What timing needs to know of each joint.
struct JointBounds {
  /// At a `share` of full speed.
  explicit JointBounds(const CellModel& cell, double share = 1);

  BothArms velocity;
  BothArms acceleration;
  BothArms jerk;
  BothArms lever;  ///< The most that any point of the arm moves for each unit of the joint.
};

}  // namespace ompl::bimanual::detail
