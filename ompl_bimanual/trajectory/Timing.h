#pragma once

#include <span>
#include "ompl_bimanual/motion/chain/Motion.h"
#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/trajectory/RestToRestPath.h"

namespace ompl::bimanual::detail {

/// What the slower gripper takes to move.
double gripSeconds(const Robot& robot, const Configuration& from, const Configuration& to);

/// Smoothed, and timed from 0 on one clock for both arms. It is at full speed, so that no choice between motions
/// depends on `speed_scale`.
Segment timedSegment(const CellModel& cell, const Motion& motion);
/// The same for a motion that is smooth already.
Segment timedSegment(const CellModel& cell, const HoldMode& mode, std::span<const RestToRestPath> curves);
/// Segments that were each timed from 0, one after the other, and at the scene's `speed_scale`.
Plan planOf(const CellModel& cell, std::vector<Segment> segments);

/// Sets what a plan says of its two ends, from its segments.
void describeEnds(const CellModel& cell, Plan& plan);

/// motionsAlong(), timedSegment() and planOf() in turn.
Plan planAlong(const CellModel& cell, const Waypoints& waypoints);

}  // namespace ompl::bimanual::detail
