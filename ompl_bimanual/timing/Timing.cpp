#include "ompl_bimanual/timing/Timing.h"

#include "ompl_bimanual/timing/Cubic.h"
#include "ompl_bimanual/timing/GraspLimits.h"
#include "ompl_bimanual/timing/Smoothing.h"

namespace ompl::bimanual::detail {
namespace {

double gripSeconds(const CellModel& cell, const Configuration& from, const Configuration& to) {
  return std::max(std::abs(to.grippers[0] - from.grippers[0]) / cell.arm(0).gripVelocity,
                  std::abs(to.grippers[1] - from.grippers[1]) / cell.arm(1).gripVelocity);
}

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
          steps[i].requireAt(end, sign * tangents[end][j], sign * 2 * curve.bends[i][j], bounds.acceleration[j]);
  }
  return steps;
}

/// From time 0, without accelerations.
std::vector<Waypoint> timed(const CellModel& cell, const JointBounds& bounds, const RestToRestPath& curve,
                            const std::optional<ClosedChain>& chain) {
  const auto still = parted(cell, BothArms::Zero(bounds.velocity.size()));
  std::vector<Waypoint> waypoints;
  waypoints.reserve(curve.points.size());
  for (const Configuration& point : curve.points) waypoints.push_back({0, point, still, still});
  if (curve.bends.size() == 1) {
    waypoints[1].time = gripSeconds(cell, curve.points[0], curve.points[1]);
    return waypoints;
  }
  std::vector<StepLimits> steps = jointLimitsAlong(cell, bounds, curve);
  const auto speeds = chain ? fastestSpeedsHolding(cell, *chain, curve, std::move(steps)) : fastestSpeeds(steps);
  for (std::size_t i = 0; i < speeds.size(); ++i) {
    waypoints[i].velocities = parted(cell, std::sqrt(speeds[i][0]) * curve.tangent(i, 0));
    waypoints[i + 1].time = waypoints[i].time + 2 / (std::sqrt(speeds[i][0]) + std::sqrt(speeds[i][1]));
  }
  return waypoints;
}

/// Limits are required only at the ends of steps. This takes out the little by which the cubics pass them in between,
/// applies the scene's speed scale, and fills in the accelerations.
void stretch(const CellModel& cell, const JointBounds& bounds, std::vector<Waypoint>& waypoints) {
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

/// From time 0.
void fill(const CellModel& cell, const Waypoints& path, const StateFilter& filter, Segment& segment) {
  const JointBounds bounds(cell);
  const auto chain = segment.kind == Segment::Kind::Transfer ? ClosedChain::at(cell, path.front()) : std::nullopt;
  for (const RestToRestPath& curve : smooth(cell, path, chain, filter)) {
    std::vector<Waypoint> waypoints = timed(cell, bounds, curve, chain);
    stretch(cell, bounds, waypoints);
    if (!segment.waypoints.empty()) {
      for (Waypoint& waypoint : waypoints) waypoint.time += segment.waypoints.back().time;
      segment.waypoints.pop_back();
    }
    segment.waypoints.insert(segment.waypoints.end(), waypoints.begin(), waypoints.end());
  }
}

std::optional<std::array<Joints, 2>> unlessHome(const CellModel& cell, const Configuration& state) {
  const bool atHome = isSame(state.arms[0], cell.arm(0).home) && isSame(state.arms[1], cell.arm(1).home);
  return atHome ? std::nullopt : std::optional(state.arms);
}

}  // namespace

Plan planAlong(const CellModel& cell, const Waypoints& waypoints, const StateFilter& filter) {
  Plan plan{{cell.arm(0).jointNames(), cell.arm(1).jointNames()},
            {},
            unlessHome(cell, waypoints.front()),
            unlessHome(cell, waypoints.back())};
  std::vector<Waypoints> paths;
  const auto begin = [&](Segment::Kind kind, const Configuration& first) {
    plan.segments.push_back({kind, {}});
    paths.push_back({first});
  };
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const auto kind = cell.resting.staysPut(waypoints[i - 1].object, waypoints[i].object) ? Segment::Kind::Transit
                                                                                          : Segment::Kind::Transfer;
    if (plan.segments.empty() || plan.segments.back().kind != kind) begin(kind, waypoints[i - 1]);
    paths.back().push_back(waypoints[i]);
  }
  if (paths.empty()) begin(Segment::Kind::Transit, waypoints.front());

  forEach(filter, paths.size(), [&](std::size_t i) { fill(cell, paths[i], filter, plan.segments[i]); });
  for (std::size_t i = 1; i < paths.size(); ++i)
    for (Waypoint& waypoint : plan.segments[i].waypoints) waypoint.time += plan.segments[i - 1].waypoints.back().time;
  return plan;
}

}  // namespace ompl::bimanual::detail
