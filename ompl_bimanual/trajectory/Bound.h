#pragma once

#include <algorithm>
#include <cmath>

#include <span>
#include "ompl_bimanual/model/robot/Robot.h"
#include "ompl_bimanual/motion/holds/HoldsAlongPath.h"

namespace ompl::bimanual::detail {

/// What the slowest joint takes between two states, from rest to rest, with nothing in its way.
inline double leastSeconds(const Robot& robot, const Configuration& from, const Configuration& to) {
  return std::max(robot.paces[0].atLeast(from.arms[0], to.arms[0]), robot.paces[1].atLeast(from.arms[1], to.arms[1]));
}

/// What a transfer through these states should take once it is optimised.
inline double expectedSeconds(const Robot& robot, std::span<const Configuration> states) {
  return std::lerp(leastSeconds(robot, states.front(), states.back()), Pace::along(robot.paces, states),
                   kLeftByOptimiser);
}

}  // namespace ompl::bimanual::detail
