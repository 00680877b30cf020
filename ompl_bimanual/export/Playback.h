#pragma once

#include "ompl_bimanual/timing/Cubic.h"

namespace ompl::bimanual::detail {

/// The waypoints of a plan in one list, with rising times. Throws InputError unless the cubics between them begin and
/// end at rest, keep the cell's limits, and stay on the straight lines, which are what checkPlan() vouches for.
std::vector<Waypoint> playableWaypoints(const CellModel& cell, const Plan& plan);

struct Sample {
  double time;
  BothArms position;
  BothArms velocity;
  BothArms acceleration;
  std::array<double, 2> grippers;
};

/// `rate` times a second from the first waypoint, at time 0, until the last is reached. Throws InputError for a rate
/// that is out of range, or makes too many.
std::vector<Sample> sampleEvenly(std::span<const Waypoint> waypoints, double rate);

}  // namespace ompl::bimanual::detail
