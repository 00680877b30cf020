#pragma once

#include <algorithm>

#include "ompl_bimanual/model/robot/Robot.h"

namespace ompl::bimanual::detail {

/// What the slowest joint takes between two states, from rest to rest, with nothing in its way.
inline double leastSeconds(const Robot& robot, const Configuration& from, const Configuration& to) {
  return std::max(robot.paces[0].atLeast(from.arms[0], to.arms[0]), robot.paces[1].atLeast(from.arms[1], to.arms[1]));
}

}  // namespace ompl::bimanual::detail
