#include "ompl_bimanual/trajectory/EffortLimits.h"
#include <utility>
#include "ompl_bimanual/trajectory/Quintic.h"

namespace ompl::bimanual::detail {

namespace {

/// The arms' motion at the waypoints, and on the quintics within long steps.
std::vector<Waypoint> sampledClosely(const Robot& robot, std::span<const Waypoint> waypoints) {
  constexpr double kLongestStep = 0.01;
  constexpr double kMostSteps = 32;
  std::vector<Waypoint> samples(waypoints.begin(), waypoints.end());
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const double seconds = waypoints[i].time - waypoints[i - 1].time;
    const int steps = static_cast<int>(std::min(kMostSteps, std::ceil(seconds / kLongestStep)));
    if (steps < 2) continue;
    const Quintic curve(waypoints[i - 1], waypoints[i]);
    for (int step = 1; step < steps; ++step) {
      const double t = seconds * step / steps;
      Waypoint& sample = samples.emplace_back(waypoints[i]);
      sample.configuration.arms = parted(robot, curve.position(t));
      sample.velocities = parted(robot, curve.velocity(t));
      sample.accelerations = parted(robot, curve.acceleration(t));
    }
  }
  return samples;
}

}  // namespace

std::array<Joints, 2> EffortLimits::at(std::size_t step, int end, double acceleration, double speedSquared,
                                       double gravity) const {
  const BothArms tangent = curve_.tangent(step, end);
  const std::array velocities = parted(cell_.robot, std::sqrt(speedSquared) * tangent);
  std::array efforts = parted(cell_.robot, acceleration * tangent + 2 * speedSquared * curve_.bends[step]);
  for (int a = 0; a < 2; ++a)
    efforts[a] = inverseDynamics(cell_.arm(a), curve_.points[step + end].arms[a], velocities[a], efforts[a], gravity);
  return withSharedSummed(cell_.arm(0), efforts);
}

bool EffortLimits::tighten(std::size_t step, const SquaredSpeeds& speeds, StepLimits& limits) {
  const auto matters = [&](int a) { return cell_.arm(a).limitsEffort && !cell_.arm(a).bodies.empty(); };
  if ((!matters(0) && !matters(1)) || isLimited_[step] || std::exchange(cleared_[step], speeds) == speeds) return false;
  // The faster end needs more, but for the little that the posture changes.
  const int faster = speeds[1] > speeds[0] ? 1 : 0;
  const std::array needed = at(step, faster, (speeds[1] - speeds[0]) / 2, speeds[faster]);
  bool isNear = false;
  for (int a = 0; a < 2; ++a)
    for (int j = 0; j < needed[a].size(); ++j)
      isNear = isNear || std::abs(needed[a][j]) > 0.8 * cell_.arm(a).joints[j].effort;
  if (!isNear) return false;

  for (int end = 0; end < 2; ++end) {
    const std::array resting = at(step, end, 0, 0);
    const std::array perAcceleration = at(step, end, 1, 0, 0);
    const std::array perSpeedSquared = at(step, end, 0, 1, 0);
    for (int a = 0; a < 2; ++a) {
      for (int j = 0; j < resting[a].size(); ++j) {
        const double effort = cell_.arm(a).joints[j].effort;
        // On a user's own path, the weight alone may take it all.
        for (const double sign : {1, -1})
          if (std::isfinite(effort))
            limits.requireAt(end, sign * perAcceleration[a][j], sign * perSpeedSquared[a][j],
                             std::max(0.01 * effort, 0.98 * kMovingEffort * effort - sign * resting[a][j]));
      }
    }
  }
  isLimited_[step] = true;
  return true;
}

double effortHaste(const CellModel& cell, std::span<const Waypoint> waypoints) {
  const auto matters = [&](int a) { return cell.arm(a).limitsEffort && !cell.arm(a).bodies.empty(); };
  if (!matters(0) && !matters(1)) return 1;
  const auto effortsAt = [&](const Waypoint& waypoint, double gravity) {
    std::array<Joints, 2> efforts;
    for (int a = 0; a < 2; ++a)
      efforts[a] = inverseDynamics(cell.arm(a), waypoint.configuration.arms[a], waypoint.velocities[a],
                                   waypoint.accelerations[a], gravity);
    return withSharedSummed(cell.arm(0), efforts);
  };
  double squared = 1;
  for (const Waypoint& waypoint : sampledClosely(cell.robot, waypoints)) {
    const std::array needed = effortsAt(waypoint, kGravity);
    for (int a = 0; a < 2; ++a) {
      for (int j = 0; j < needed[a].size(); ++j) {
        const double effort = cell.arm(a).joints[j].effort;
        if (std::abs(needed[a][j]) <= effort) continue;
        // Only this part falls, with the square of the time. On a user's own path, the weight alone may take it all.
        const double moving = std::copysign(1.0, needed[a][j]) * effortsAt(waypoint, 0)[a][j];
        const double room = effort - (std::abs(needed[a][j]) - moving);
        squared = std::max(squared, moving / std::max(room, 0.01 * effort));
      }
    }
  }
  return std::sqrt(squared);
}

std::vector<SquaredSpeeds> fastestSpeedsEmpty(const CellModel& cell, const RestToRestPath& curve,
                                              std::vector<StepLimits> steps) {
  EffortLimits efforts(cell, curve);
  for (;;) {
    std::vector<SquaredSpeeds> speeds = fastestSpeeds(steps);
    bool crossed = false;
    for (std::size_t i = 0; i < steps.size(); ++i) crossed = efforts.tighten(i, speeds[i], steps[i]) || crossed;
    if (!crossed) return speeds;
  }
}

}  // namespace ompl::bimanual::detail
