#pragma once

#include "ompl_bimanual/cell/CellModel.h"

namespace ompl::bimanual::detail {

/// A value for each joint of the first arm, and then of the second.
using BothArms = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, 2 * kMaxJoints, 1>;

inline BothArms joined(const std::array<Joints, 2>& arms) {
  BothArms both(arms[0].size() + arms[1].size());
  std::ranges::copy(arms[1], std::ranges::copy(arms[0], both.begin()).out);
  return both;
}

inline std::array<Joints, 2> parted(const CellModel& cell, const BothArms& both) {
  return {both.head(cell.arm(0).size()), both.tail(cell.arm(1).size())};
}

/// What timing needs to know of each joint.
struct JointBounds {
  explicit JointBounds(const CellModel& cell);

  BothArms velocity;
  BothArms acceleration;
  BothArms lever;  ///< The most that any point of the arm moves for each unit of the joint.
};

}  // namespace ompl::bimanual::detail
