#pragma once

#include <vector>
#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/manipulation/Job.h"
#include "ompl_bimanual/trajectory/BothArms.h"
#include "ompl_bimanual/validity/replay/Curve.h"

namespace ompl::bimanual::detail {

/// A plan as one motion.
struct Playable {
  std::vector<Waypoint> waypoints;  ///< With rising times.
  Curve::Degree degree;
};

/// The way in to every export. Throws InvalidPlan if checkPlan() finds a fault. Throws InputError if the scene has
/// guesses, or unless the curves begin and end at rest and stay on the straight lines, which are what was replayed.
Playable playable(const Cell& cell, const Plan& plan);
/// The same for each move, by checkJob().
std::vector<Playable> playable(const CellPtr& cell, const JobPlan& job);

/// Throws InputError for a rate that is out of range, or makes too many samples of a motion that takes so long.
void requireRate(double rate, double seconds);

struct Sample {
  double time;
  BothArms position;
  BothArms velocity;
  BothArms acceleration;
  std::array<double, 2> grippers;
};

/// `rate` times a second from the first waypoint, at time 0, until the last is reached. It calls requireRate().
std::vector<Sample> sampleEvenly(std::span<const Waypoint> waypoints, Curve::Degree degree, double rate);

}  // namespace ompl::bimanual::detail
