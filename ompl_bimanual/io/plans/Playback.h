#pragma once

#include "ompl_bimanual/trajectory/Cubic.h"

namespace ompl::bimanual::detail {

/// A plan as one motion.
struct Playable {
  std::vector<Waypoint> waypoints;  ///< With rising times.
  /// It runs on quintics. A plan that has an acceleration at a stop, or gives none, runs on cubics.
  bool isSmooth;
};

/// Throws InputError unless the curves between the waypoints begin and end at rest, keep the cell's limits, and stay on
/// the straight lines, which are what checkPlan() vouches for.
Playable playable(const CellModel& cell, const Plan& plan);

struct Sample {
  double time;
  BothArms position;
  BothArms velocity;
  BothArms acceleration;
  std::array<double, 2> grippers;
};

/// `rate` times a second from the first waypoint, at time 0, until the last is reached. Throws InputError for a rate
/// that is out of range, or makes too many.
std::vector<Sample> sampleEvenly(std::span<const Waypoint> waypoints, bool isSmooth, double rate);

}  // namespace ompl::bimanual::detail
