#include "ompl_bimanual/io/plans/Playback.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/trajectory/Export.h"
#include "ompl_bimanual/validity/CellModel.h"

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

const char* curveFault(const JointBounds& bounds, const Waypoint& from, const Waypoint& to, Curve::Degree degree) {
  constexpr double kWidestSag = 0.4e-3;
  if (to.time <= from.time) return nullptr;
  if (!(sagBetween(bounds, from, to) <= kWidestSag)) return "the velocities lead off the line to it";
  const auto middleOf = [&](Curve::Degree own) {
    return Curve(from, to, own).derivative(0, (to.time - from.time) / 2);
  };
  return bounds.lever.dot((middleOf(degree) - middleOf(Curve::Degree::Cubic)).cwiseAbs()) <= kWidestSag
             ? nullptr
             : "the accelerations lead off the line to it";
}

/// For a plan that has passed its check.
Playable checkedMotion(const Cell& cell, const Plan& plan) {
  const auto degree = Curve::degreeOf(plan);
  if (!degree) reject("a waypoint lacks a velocity for each joint; plan it again in this scene");
  const JointBounds bounds(cell.model());
  std::vector<Waypoint> all;
  for (std::size_t s = 0; s < plan.segments.size(); ++s) {
    for (std::size_t i = 0; i < plan.segments[s].waypoints.size(); ++i) {
      const Waypoint& next = plan.segments[s].waypoints[i];
      const char* fault = all.empty() ? nullptr : curveFault(bounds, all.back(), next, *degree);
      if (fault != nullptr) reject("segment {}, waypoint {}: {}; plan it again in this scene", s, i, fault);
      if (all.empty() || next.time > all.back().time) all.push_back(next);
    }
  }

  if (!isAtRest(all.front()) || !isAtRest(all.back()))
    reject("the plan does not begin and end at rest; plan it again in this scene");
  return {std::move(all), *degree};
}

}  // namespace

Playable playable(const Cell& cell, const Plan& plan) {
  requireSettled(cell.scene());
  if (const auto fault = checkPlan(cell, plan)) throw InvalidPlan(*fault);
  return checkedMotion(cell, plan);
}

std::vector<Playable> playable(const CellPtr& cell, const JobPlan& job) {
  requireSettled(cell->scene());
  if (const auto fault = checkJob(cell, job)) throw InvalidPlan(*fault);
  std::vector<Playable> motions;
  for (const PlannedMove& move : job.moves)
    inField(fmt::format("move {}", motions.size() + 1), [&] { motions.push_back(checkedMotion(*cell, move.plan)); });
  return motions;
}

void requireRate(double rate, double seconds) {
  constexpr double kFastestRate = 10'000;
  constexpr double kMostSamples = 500'000;
  if (std::isnan(rate) || rate < 1 || rate > kFastestRate)
    reject("a rate of {} Hz is out of range; give 1 to {}", rate, kFastestRate);
  const double periods = std::ceil(seconds * rate);
  if (periods > kMostSamples)
    reject("{} Hz makes {} samples, past the limit of {}; lower the rate", rate, periods, kMostSamples);
}

std::vector<Sample> sampleEvenly(std::span<const Waypoint> waypoints, Curve::Degree degree, double rate) {
  const double start = waypoints.front().time;
  requireRate(rate, waypoints.back().time - start);
  std::vector<Sample> samples;
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const Waypoint& from = waypoints[i - 1];
    const Waypoint& to = waypoints[i];
    const Curve curve(from, to, degree);
    while (start + static_cast<double>(samples.size()) / rate < to.time) {
      const double time = static_cast<double>(samples.size()) / rate;
      const double t = start + time - from.time;
      samples.push_back({time, curve.derivative(0, t), curve.derivative(1, t), curve.derivative(2, t),
                         blend(from.configuration, to.configuration, t / (to.time - from.time)).grippers});
    }
  }
  const Configuration& last = waypoints.back().configuration;
  const BothArms still = BothArms::Zero(last.arms[0].size() + last.arms[1].size());
  samples.push_back({static_cast<double>(samples.size()) / rate, joined(last.arms), still, still, last.grippers});
  return samples;
}

}  // namespace ompl::bimanual::detail
