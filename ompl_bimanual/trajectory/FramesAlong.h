#pragma once

#include <array>
#include <vector>

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/trajectory/RestToRestPath.h"

namespace ompl::bimanual::detail {

/// Each arm's tool at the ends and the middles of a curve's steps, in their order.
using ToolFrames = std::array<std::vector<Pose>, 2>;
ToolFrames toolsAlong(const Robot& robot, const RestToRestPath& curve);

/// The object's axes at its centre of mass, where the arms really put it: the poses of waypoints stray a little from
/// that, in a ripple that would pass for a large acceleration.
std::vector<Pose> massFramesOf(const ClosedChain& chain, const ToolFrames& tools);

}  // namespace ompl::bimanual::detail
