#include "ompl_bimanual/timing/Timing.h"

#include "ompl_bimanual/timing/Cubic.h"
#include "ompl_bimanual/timing/GraspLimits.h"
#include "ompl_bimanual/timing/Smoothing.h"

namespace ompl::bimanual::detail {
namespace {

std::vector<StepLimits> jointLimitsAlong(const CellModel& cell, const JointBounds& bounds,
                                         const RestToRestPath& curve) {
  std::vector<StepLimits> steps(curve.bends.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const std::array tangents{curve.tangent(i, 0), curve.tangent(i, 1)};
    if (i > 0) steps[i - 1].handOver = curve.tangent(i - 1, 1).squaredNorm() / tangents[0].squaredNorm();
    for (int end = 0; end < 2; ++end) {
      const double seconds = std::max(tangents[end].cwiseAbs().cwiseQuotient(bounds.velocity).maxCoeff(),
                                      gripSeconds(cell, curve.points[i], curve.points[i + 1]));
      steps[i].requireAt(end, 0, seconds * seconds, 1);
    }
    for (int end = 0; end < 2; ++end)
      for (int j = 0; j < tangents[end].size(); ++j)
        for (const double sign : {1, -1})
          if (tangents[end][j] != 0 || curve.bends[i][j] != 0)
            steps[i].requireAt(end, sign * tangents[end][j], sign * 2 * curve.bends[i][j], bounds.acceleration[j]);
  }
  return steps;
}

/// From time 0, without accelerations.
void setTimes(const CellModel& cell, const JointBounds& bounds, const RestToRestPath& curve,
              const std::optional<ClosedChain>& chain, std::span<Waypoint> waypoints) {
  if (curve.bends.size() == 1) {
    waypoints[1].time = gripSeconds(cell, curve.points[0], curve.points[1]);
    return;
  }
  std::vector<StepLimits> steps = jointLimitsAlong(cell, bounds, curve);
  const auto speeds = chain ? fastestSpeedsHolding(cell, *chain, curve, std::move(steps)) : fastestSpeeds(steps);
  for (std::size_t i = 0; i < speeds.size(); ++i) {
    waypoints[i].velocities = parted(cell, std::sqrt(speeds[i][0]) * curve.tangent(i, 0));
    waypoints[i + 1].time = waypoints[i].time + 2 / (std::sqrt(speeds[i][0]) + std::sqrt(speeds[i][1]));
  }
}

/// Limits are required only at the ends of steps. This takes out the little by which the cubics pass them in between,
/// applies the scene's speed scale, and fills in the accelerations.
void slowToLimits(const CellModel& cell, const JointBounds& bounds, std::span<Waypoint> waypoints) {
  double factor = 1;
  for (std::size_t i = 0; waypoints.size() > 2 && i + 1 < waypoints.size(); ++i) {
    const Cubic cubic(waypoints[i], waypoints[i + 1]);
    factor = std::max(factor, (1 + 1e-7) * cubic.haste(bounds));
    waypoints[i].accelerations = parted(cell, cubic.acceleration(0));
  }
  factor /= cell.scene.settings.speedScale;
  for (Waypoint& waypoint : waypoints) {
    waypoint.time *= factor;
    for (Joints& velocity : waypoint.velocities) velocity /= factor;
    for (Joints& acceleration : waypoint.accelerations) acceleration /= factor * factor;
  }
}

std::optional<std::array<Joints, 2>> unlessHome(const CellModel& cell, const Configuration& state) {
  const bool atHome = isSame(state.arms[0], cell.arm(0).home) && isSame(state.arms[1], cell.arm(1).home);
  return atHome ? std::nullopt : std::optional(state.arms);
}

}  // namespace

double gripSeconds(const CellModel& cell, const Configuration& from, const Configuration& to) {
  return std::max(std::abs(to.grippers[0] - from.grippers[0]) / cell.arm(0).gripVelocity,
                  std::abs(to.grippers[1] - from.grippers[1]) / cell.arm(1).gripVelocity);
}

std::vector<Stretch> stretchesOf(const CellModel& cell, const Waypoints& waypoints) {
  std::vector<Stretch> stretches;
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const bool still = i > 1 && stretches.back().kind == Segment::Kind::Transit &&
                       isSame(waypoints[i - 1].object, waypoints[i].object);
    const auto kind = still || cell.resting.staysPut(waypoints[i - 1].object, waypoints[i].object)
                          ? Segment::Kind::Transit
                          : Segment::Kind::Transfer;
    if (stretches.empty() || stretches.back().kind != kind) stretches.push_back({kind, {waypoints[i - 1]}});
    stretches.back().path.push_back(waypoints[i]);
  }
  if (stretches.empty()) stretches.push_back({Segment::Kind::Transit, {waypoints.front()}});
  return stretches;
}

Segment timedSegment(const CellModel& cell, const Stretch& stretch, const StateFilter& filter) {
  const JointBounds bounds(cell);
  const auto chain =
      stretch.kind == Segment::Kind::Transfer ? ClosedChain::at(cell, stretch.path.front()) : std::nullopt;
  const std::vector<RestToRestPath> curves = smooth(cell, stretch.path, chain, filter);
  Segment segment{stretch.kind, {}};
  std::size_t count = 0;
  for (const RestToRestPath& curve : curves) count += curve.points.size();
  segment.waypoints.reserve(count);
  for (const RestToRestPath& curve : curves) {
    const double begins = segment.waypoints.empty() ? 0 : segment.waypoints.back().time;
    if (!segment.waypoints.empty()) segment.waypoints.pop_back();
    const auto still = parted(cell, BothArms::Zero(bounds.velocity.size()));
    for (const Configuration& point : curve.points) segment.waypoints.push_back({0, point, still, still});
    const std::span added = std::span(segment.waypoints).last(curve.points.size());
    setTimes(cell, bounds, curve, chain, added);
    slowToLimits(cell, bounds, added);
    for (Waypoint& waypoint : added) waypoint.time += begins;
  }
  return segment;
}

Plan planOf(const CellModel& cell, std::vector<Segment> segments) {
  for (std::size_t i = 1; i < segments.size(); ++i)
    for (Waypoint& waypoint : segments[i].waypoints) waypoint.time += segments[i - 1].waypoints.back().time;
  Plan plan{{cell.arm(0).jointNames(), cell.arm(1).jointNames()}, std::move(segments), {}, {}};
  describeEnds(cell, plan);
  return plan;
}

void describeEnds(const CellModel& cell, Plan& plan) {
  plan.fromArms = unlessHome(cell, plan.segments.front().waypoints.front().configuration);
  plan.toArms = unlessHome(cell, plan.segments.back().waypoints.back().configuration);
}

Plan planAlong(const CellModel& cell, const Waypoints& waypoints, const StateFilter& filter) {
  const std::vector<Stretch> stretches = stretchesOf(cell, waypoints);
  std::vector<Segment> segments(stretches.size());
  forEach(filter, stretches.size(), [&](std::size_t i) { segments[i] = timedSegment(cell, stretches[i], filter); });
  return planOf(cell, std::move(segments));
}

}  // namespace ompl::bimanual::detail
