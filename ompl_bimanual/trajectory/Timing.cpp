#include "ompl_bimanual/trajectory/Timing.h"

#include <ranges>

#include "ompl_bimanual/trajectory/Cubic.h"
#include "ompl_bimanual/trajectory/EffortLimits.h"
#include "ompl_bimanual/trajectory/FrameLimits.h"
#include "ompl_bimanual/trajectory/GraspLimits.h"
#include "ompl_bimanual/trajectory/JerkRamps.h"
#include "ompl_bimanual/trajectory/Smoothing.h"
#include "ompl_bimanual/validity/replay/PlanAdditions.h"

namespace ompl::bimanual::detail {
namespace {

/// Each joint's speed limit in a step, where it comes nearest to the end that it moves towards.
BothArms speedLimitsIn(const Robot& robot, const JointBounds& bounds, const Configuration& from,
                       const Configuration& to) {
  std::array speeds = parted(robot, bounds.velocity);
  for (int a = 0; a < 2; ++a)
    for (int j = 0; j < speeds[a].size(); ++j)
      if (const Joint& joint = robot.arm(a).joints[j]; !joint.slowZones.empty())
        speeds[a][j] = std::min(speeds[a][j], joint.speedAt(to.arms[a][j], to.arms[a][j] > from.arms[a][j]));
  return joined(speeds);
}

/// Requires |slope * acceleration + bend * speed²| <= 1 of each joint.
///
/// Another joint's term is λ times that of the steepest, plus δ speed². It cannot bind if |λ| + |δ| speed² <= 1.
void limitAccelerations(int end, const BothArms& slopes, const BothArms& bends, StepLimits& step) {
  int steepest = 0;
  const double size = slopes.cwiseAbs().maxCoeff(&steepest);
  const double scale = 1 / std::copysign(size + 1e-300, slopes[steepest]);
  for (int j = 0; j < slopes.size(); ++j) {
    const double share = scale * slopes[j];
    if (j != steepest && std::abs(share) + std::abs(bends[j] - share * bends[steepest]) * step.most(end) <= 1) continue;
    step.requireAt(end, slopes[j], bends[j], 1);
    step.requireAt(end, -slopes[j], -bends[j], 1);
  }
}

std::vector<StepLimits> jointLimitsAlong(const Robot& robot, const JointBounds& bounds, const RestToRestPath& curve) {
  const BothArms perAcceleration = bounds.acceleration.cwiseInverse();
  std::vector<StepLimits> steps(curve.bends.size());
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const std::array tangents{curve.tangent(i, 0), curve.tangent(i, 1)};
    if (i > 0) steps[i - 1].handOver = curve.tangent(i - 1, 1).squaredNorm() / tangents[0].squaredNorm();
    const BothArms speeds = speedLimitsIn(robot, bounds, curve.points[i], curve.points[i + 1]);
    for (int end = 0; end < 2; ++end) {
      const double seconds = std::max(tangents[end].cwiseAbs().cwiseQuotient(speeds).maxCoeff(),
                                      gripSeconds(robot, curve.points[i], curve.points[i + 1]));
      steps[i].requireAt(end, 0, seconds * seconds, 1);
    }
    for (int end = 0; end < 2; ++end)
      limitAccelerations(end, tangents[end].cwiseProduct(perAcceleration),
                         2 * curve.bends[i].cwiseProduct(perAcceleration), steps[i]);
  }
  return steps;
}

/// From time 0, without accelerations.
void setTimes(const CellModel& cell, const JointBounds& bounds, const RestToRestPath& curve,
              const std::optional<ClosedChain>& chain, std::span<Waypoint> waypoints) {
  if (curve.bends.size() == 1) {
    waypoints[1].time = gripSeconds(cell.robot, curve.points[0], curve.points[1]);
    return;
  }
  std::vector<StepLimits> steps = jointLimitsAlong(cell.robot, bounds, curve);
  addFrameLimits(cell, curve, chain, steps);
  const auto speeds = chain ? fastestSpeedsHolding(cell, *chain, curve, std::move(steps))
                            : fastestSpeedsEmpty(cell, curve, std::move(steps));
  for (std::size_t i = 0; i < speeds.size(); ++i) {
    waypoints[i].velocities = parted(cell.robot, std::sqrt(speeds[i][0]) * curve.tangent(i, 0));
    waypoints[i + 1].time = waypoints[i].time + 2 / (std::sqrt(speeds[i][0]) + std::sqrt(speeds[i][1]));
  }
}

std::vector<Waypoint> timedCurve(const CellModel& cell, const JointBounds& bounds, const RestToRestPath& curve,
                                 const std::optional<ClosedChain>& chain) {
  const auto still = parted(cell.robot, BothArms::Zero(bounds.velocity.size()));
  std::vector<Waypoint> waypoints;
  waypoints.reserve(curve.points.size());
  for (const Configuration& point : curve.points) waypoints.push_back({0, point, still, still});
  setTimes(cell, bounds, curve, chain, waypoints);
  if (waypoints.size() > 2) {
    // Limits are required only at the ends of steps, and the cubics pass them by a little in between.
    double haste = 1;
    for (std::size_t i = 0; i + 1 < waypoints.size(); ++i)
      haste = std::max(haste, (1 + 1e-7) * Cubic(waypoints[i], waypoints[i + 1]).haste(bounds));
    slowDown(waypoints, haste);
    waypoints = withJerkRamps(cell, bounds, waypoints, chain);
    if (!chain) slowDown(waypoints, effortHaste(cell, waypoints));
  }

  return waypoints;
}

/// Numerical inverse kinematics leaves two solutions of one hold a hair apart. An arm that goes from one to the other
/// would count as moving, and so as hitting the object that it holds.
Waypoints withHoldingArmsStill(const Robot& robot, Waypoints path) {
  const int shared = robot.sharedJoints();
  for (std::size_t i = 1; i < path.size(); ++i)
    for (int a = 0; a < 2; ++a) {
      if (robot.arm(a).isOpen(path[i].grippers[a]) || !armIsSame(path[i - 1], path[i], a)) continue;
      path[i].arms[a] = path[i - 1].arms[a];
      path[i].arms[1 - a].head(shared) = path[i].arms[a].head(shared);
    }
  return path;
}

std::optional<std::array<Joints, 2>> unlessHome(const Robot& robot, const Configuration& state) {
  const bool atHome = isSame(state.arms[0], robot.arm(0).home) && isSame(state.arms[1], robot.arm(1).home);
  return atHome ? std::nullopt : std::optional(state.arms);
}

}  // namespace

double gripSeconds(const Robot& robot, const Configuration& from, const Configuration& to) {
  return std::max(std::abs(to.grippers[0] - from.grippers[0]) / robot.arm(0).gripVelocity,
                  std::abs(to.grippers[1] - from.grippers[1]) / robot.arm(1).gripVelocity);
}

Segment timedSegment(const CellModel& cell, const Motion& motion) {
  const auto chain = ClosedChain::of(cell, motion.mode);
  return timedSegment(cell, motion.mode,
                      smooth(cell, chain ? motion.path : withHoldingArmsStill(cell.robot, motion.path), chain));
}

Segment timedSegment(const CellModel& cell, const HoldMode& mode, std::span<const RestToRestPath> curves) {
  const auto chain = ClosedChain::of(cell, mode);
  const JointBounds bounds(cell, chain ? cell.scene.settings.carrySpeedScale : 1);
  std::vector<std::vector<Waypoint>> parts;
  parts.reserve(curves.size());
  std::size_t count = 0;
  for (const RestToRestPath& curve : curves) count += parts.emplace_back(timedCurve(cell, bounds, curve, chain)).size();
  Segment segment{mode.kind(), std::move(parts.front()), mode.holding()};
  segment.waypoints.reserve(count);
  for (std::vector<Waypoint>& added : parts | std::views::drop(1)) {
    for (Waypoint& waypoint : added) waypoint.time += segment.waypoints.back().time;
    segment.waypoints.insert(segment.waypoints.end(), added.begin() + 1, added.end());
  }
  return segment;
}

Plan planOf(const CellModel& cell, std::vector<Segment> segments) {
  // Where no steady landing would do, the arms must not shake the object over.
  constexpr double kSlowerWhereUnsteady = 4;
  const auto objectIn = [&](std::size_t i) { return segments[i].waypoints.back().configuration.object; };
  for (std::size_t i = 1; i + 1 < segments.size(); ++i)
    if (segments[i].kind == Segment::Kind::Transit &&
        cell.resting.tippingAngle(objectIn(i)) <
            cell.resting.landingAngle(segments[0].waypoints[0].configuration.object, objectIn(segments.size() - 1)))
      slowDown(segments[i].waypoints, kSlowerWhereUnsteady);
  if (const double scale = cell.scene.settings.speedScale; scale != 1)
    for (Segment& segment : segments) slowDown(segment.waypoints, 1 / scale);
  for (std::size_t i = 1; i < segments.size(); ++i)
    for (Waypoint& waypoint : segments[i].waypoints) waypoint.time += segments[i - 1].waypoints.back().time;
  Plan plan{{cell.arm(0).jointNames(), cell.arm(1).jointNames()}, std::move(segments), {}, {}};
  describeEnds(cell, plan);
  plan.madeWith = recordAdditions(cell.scene);
  return plan;
}

void describeEnds(const CellModel& cell, Plan& plan) {
  const auto isHeld = [&](const Segment& segment, const Waypoint& end) {
    return segment.kind != Segment::Kind::Transit &&
           !cell.resting.staysPut(end.configuration.object, end.configuration.object);
  };
  plan.fromHeld = isHeld(plan.segments.front(), plan.segments.front().waypoints.front());
  plan.toHeld = plan.toHeld || isHeld(plan.segments.back(), plan.segments.back().waypoints.back());
  plan.fromArms = unlessHome(cell.robot, plan.segments.front().waypoints.front().configuration);
  plan.toArms = unlessHome(cell.robot, plan.segments.back().waypoints.back().configuration);
}

Plan planAlong(const CellModel& cell, const Waypoints& waypoints) {
  const Motions motions = motionsAlong(cell, waypoints);
  std::vector<Segment> segments(motions.size());
  cell.validator.forEach(motions.size(), [&](std::size_t i) { segments[i] = timedSegment(cell, motions[i]); });
  return planOf(cell, std::move(segments));
}

}  // namespace ompl::bimanual::detail
