#include "ompl_bimanual/io/plans/Playback.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/trajectory/Quintic.h"

namespace ompl::bimanual::detail {
namespace {

bool isAtRest(const Waypoint& waypoint) { return joined(waypoint.velocities).isZero(1e-9); }

/// A bound, in metres, on how far the cubic takes an arm from the line: it stays among its Bézier points.
double sagBetween(const JointBounds& bounds, const Waypoint& from, const Waypoint& to) {
  const BothArms line = bounds.lever.cwiseProduct(joined(to.configuration.arms) - joined(from.configuration.arms));
  double sag = 0;
  for (const Waypoint* end : {&from, &to}) {
    const BothArms lead = (to.time - from.time) / 3 * bounds.lever.cwiseProduct(joined(end->velocities));
    const double along = std::clamp(lead.dot(line) / (line.squaredNorm() + 1e-300), 0.0, 1.0);
    sag = std::max(sag, 0.75 * (lead - along * line).lpNorm<1>());
  }
  return sag;
}

const char* curveFault(const JointBounds& bounds, const Waypoint& from, const Waypoint& to, bool isSmooth) {
  constexpr double kRoundedHaste = 1.01;
  constexpr double kWidestSag = 0.4e-3;
  if (to.time == from.time) {
    const bool repeats = isSame(from.configuration, to.configuration) && isSame(from.velocities[0], to.velocities[0]) &&
                         isSame(from.velocities[1], to.velocities[1]);
    return repeats ? nullptr : "it differs from the waypoint before it, at the same time";
  }
  if (!(to.time > from.time)) return "time runs backwards";
  if (!(sagBetween(bounds, from, to) <= kWidestSag)) return "the velocities lead off the line to it";
  if (!isSmooth) {
    if (bounds.jerk.minCoeff() < INFINITY) return "its acceleration steps, which the limit of jerk forbids";
    return Cubic(from, to).haste(bounds) <= kRoundedHaste ? nullptr
                                                          : "a joint passes its limit of velocity or acceleration";
  }
  const Quintic quintic(from, to);
  const double half = (to.time - from.time) / 2;
  if (!(bounds.lever.dot((quintic.position(half) - Cubic(from, to).position(half)).cwiseAbs()) <= kWidestSag))
    return "the accelerations lead off the line to it";
  return quintic.haste(bounds) <= kRoundedHaste ? nullptr
                                                : "a joint passes its limit of velocity, acceleration or jerk";
}

bool isSmooth(const Plan& plan) {
  return std::ranges::all_of(plan.segments, [](const Segment& segment) {
    return std::ranges::all_of(segment.waypoints, [](const Waypoint& waypoint) {
      const auto hasAll = [&](int a) { return waypoint.accelerations[a].size() == waypoint.velocities[a].size(); };
      return hasAll(0) && hasAll(1) &&
             (!joined(waypoint.velocities).isZero(0) || joined(waypoint.accelerations).isZero(1e-9));
    });
  });
}

bool keepsSlowZones(const Robot& robot, const Waypoint& waypoint) {
  for (int a = 0; a < 2; ++a)
    for (int j = 0; j < robot.arm(a).size(); ++j)
      if (const double speed = waypoint.velocities[a][j];
          std::abs(speed) > 0.01 + 1.02 * robot.arm(a).joints[j].speedAt(waypoint.configuration.arms[a][j], speed > 0))
        return false;
  return true;
}

const char* ratesFault(const CellModel& cell, const Waypoint& waypoint) {
  for (int a = 0; a < 2; ++a) {
    for (const Joints* values : {&waypoint.configuration.arms[a], &waypoint.velocities[a]})
      if (values->size() != cell.arm(a).size() || !values->allFinite())
        return "it lacks a finite position and velocity for each joint";
  }
  return keepsSlowZones(cell.robot, waypoint) ? nullptr : "a joint passes its limit of velocity there";
}

}  // namespace

Playable playable(const CellModel& cell, const Plan& plan) {
  for (int a = 0; a < 2; ++a)
    if (plan.jointNames[a] != cell.arm(a).jointNames())
      reject("the plan's joints are not those of '{}'; give the scene that it was planned in", cell.arm(a).name);
  const JointBounds bounds(cell);
  std::vector<Waypoint> all;
  const bool smooth = isSmooth(plan);
  for (std::size_t s = 0; s < plan.segments.size(); ++s) {
    for (std::size_t i = 0; i < plan.segments[s].waypoints.size(); ++i) {
      const Waypoint& next = plan.segments[s].waypoints[i];
      const char* fault = ratesFault(cell, next);
      if (fault == nullptr && !all.empty()) fault = curveFault(bounds, all.back(), next, smooth);
      if (fault != nullptr) reject("segment {}, waypoint {}: {}; plan it again in this scene", s, i, fault);
      if (all.empty() || next.time > all.back().time) all.push_back(next);
    }
  }
  if (all.empty()) reject("the plan has no waypoints; export one that was solved");
  if (!isAtRest(all.front()) || !isAtRest(all.back()))
    reject("the plan does not begin and end at rest; plan it again in this scene");
  return {std::move(all), smooth};
}

std::vector<Sample> sampleEvenly(std::span<const Waypoint> waypoints, bool isSmooth, double rate) {
  constexpr double kFastestRate = 10'000;
  constexpr double kMostSamples = 500'000;
  if (std::isnan(rate) || rate < 1 || rate > kFastestRate)
    reject("a rate of {} Hz is out of range; give 1 to {}", rate, kFastestRate);
  const double start = waypoints.front().time;
  const double periods = std::ceil((waypoints.back().time - start) * rate);
  if (periods > kMostSamples)
    reject("{} Hz makes {} samples, past the limit of {}; lower the rate", rate, periods, kMostSamples);

  std::vector<Sample> samples;
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const Waypoint& from = waypoints[i - 1];
    const Waypoint& to = waypoints[i];
    const auto sample = [&](const auto& curve) {
      while (start + static_cast<double>(samples.size()) / rate < to.time) {
        const double time = static_cast<double>(samples.size()) / rate;
        const double t = start + time - from.time;
        samples.push_back({time, curve.position(t), curve.velocity(t), curve.acceleration(t),
                           blend(from.configuration, to.configuration, t / (to.time - from.time)).grippers});
      }
    };
    if (isSmooth)
      sample(Quintic(from, to));
    else
      sample(Cubic(from, to));
  }
  const Configuration& last = waypoints.back().configuration;
  const BothArms still = BothArms::Zero(last.arms[0].size() + last.arms[1].size());
  samples.push_back({static_cast<double>(samples.size()) / rate, joined(last.arms), still, still, last.grippers});
  return samples;
}

}  // namespace ompl::bimanual::detail
