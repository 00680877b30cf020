#pragma once

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/trajectory/BothArms.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// Turns a motion from rest to rest on cubics, whose acceleration steps, into one on quintics that is twice
/// differentiable, begins and ends with no acceleration, and keeps the jerk limits.
///
/// The new motion is the mean of the old over a moving window of W seconds. A mean keeps every convex limit, its jerk
/// is (a(t) - a(t - W)) / W, and it takes W longer. It cuts bends by a W² / 24: where that is more than the planners'
/// margin has left, it is checked again, and slowed until it passes.
std::vector<Waypoint> withJerkRamps(const CellModel& cell, const JointBounds& bounds, std::span<const Waypoint> cubics,
                                    const std::optional<ClosedChain>& chain);

/// Multiplies the times by `factor`.
void slowDown(std::span<Waypoint> waypoints, double factor);

}  // namespace ompl::bimanual::detail
