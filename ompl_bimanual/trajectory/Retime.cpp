#include <algorithm>

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/trajectory/Speeds.h"
#include "ompl_bimanual/trajectory/Timing.h"
#include "ompl_bimanual/validity/replay/Curve.h"
#include "ompl_bimanual/validity/replay/PlanStart.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

/// So slow that no limit of speed refuses it.
Plan withoutTimes(Plan plan) {
  constexpr double kStepSeconds = 1e9;
  double time = 0;
  for (Segment& segment : plan.segments)
    for (Waypoint& waypoint : segment.waypoints) waypoint = {time += kStepSeconds, waypoint.configuration};
  return plan;
}

/// Where the two grippers put the object.
Pose heldBetween(const ClosedChain& chain, const std::array<Joints, 2>& arms) {
  const auto heldBy = [&](int a) {
    return compose(chain.cell().arm(a).toolPose(arms[a]), chain.grasp(a).tool.inverse());
  };
  return interpolate(heldBy(0), heldBy(1), 0.5,
                     (chain.grasp(0).tool.translation() + chain.grasp(1).tool.translation()) / 2);
}

/// The curve on which a controller runs these waypoints, from one stop to the next, in so many steps of even times.
///
/// It is a quadratic B-spline, which passes each of its vertices by an eighth of the second difference there. So
/// samples of the curve, less that, are vertices whose spline is the curve again.
RestToRestPath curveThrough(const Robot& robot, std::span<const Waypoint> old, Curve::Degree degree, int steps,
                            const std::optional<ClosedChain>& chain) {
  const auto stateAt = [&](double step) {
    const double time = std::lerp(old.front().time, old.back().time, step / steps);
    const auto to = std::ranges::upper_bound(old.first(old.size() - 1), time, {}, &Waypoint::time);
    const double since = time - to[-1].time;
    Configuration state = old.front().configuration;
    state.grippers = blend(to[-1].configuration, to->configuration, since / (to->time - to[-1].time)).grippers;
    const BothArms start = joined(state.arms);
    // A joint that stands still keeps its very value.
    const BothArms there = Curve(to[-1], *to, degree).derivative(0, since);
    state.arms = parted(robot, ((there - start).array().abs() < 1e-12).select(start, there));
    return state;
  };
  std::vector<BothArms> samples{joined(old.front().configuration.arms)};
  for (int step = 1; step + 1 < steps; ++step) samples.push_back(joined(stateAt(step + 0.5).arms));
  samples.push_back(joined(old.back().configuration.arms));
  std::vector<BothArms> vertices = samples;
  for (int i = 1; i + 1 < steps; ++i)
    vertices[i] -= ((samples[i + 1] - samples[i]) - (samples[i] - samples[i - 1])) / 8;

  RestToRestPath curve{{old.front().configuration}, std::vector<BothArms>(steps, BothArms::Zero(samples[0].size()))};
  for (int i = 1; i < steps; ++i) {
    Configuration& point = curve.points.emplace_back(stateAt(i));
    point.arms = parted(robot, (vertices[i - 1] + vertices[i]) / 2);
    if (chain) point.object = heldBetween(*chain, point.arms);
    if (i + 1 < steps) curve.bends[i] = ((vertices[i + 1] - vertices[i]) - (vertices[i] - vertices[i - 1])) / 2;
  }
  curve.points.push_back(old.back().configuration);
  return curve;
}

/// With `density` steps for each of the segment's own.
std::vector<RestToRestPath> curvesOf(const CellModel& cell, const Segment& segment, const HoldMode& mode,
                                     Curve::Degree degree, int density) {
  constexpr int kFewestSteps = 8;
  const auto chain = ClosedChain::of(cell, mode);
  const std::span all(segment.waypoints);
  std::vector<RestToRestPath> curves;
  for (std::size_t first = 0, last = 1; last < all.size(); ++last) {
    const auto part = all.subspan(first, last + 1 - first);
    if (jointTravel(all[last - 1].configuration, all[last].configuration) < 1e-12 && last == first + 1)
      curves.push_back(
          {{all[first].configuration, all[last].configuration}, {BothArms::Zero(joined(all[last].velocities).size())}});
    else if (last + 1 == all.size() || joined(all[last].velocities).isZero(1e-9))
      curves.push_back(curveThrough(cell.robot, part, degree,
                                    density * std::max(kFewestSteps, static_cast<int>(part.size())), chain));
    else
      continue;
    first = last;
  }
  return curves;
}

/// Times that do not rise say nothing of a curve.
bool hasRisingTimes(const Segment& segment) {
  return segment.waypoints.size() > 1 &&
         std::ranges::adjacent_find(segment.waypoints, [](const Waypoint& from, const Waypoint& to) {
           return !(to.time > from.time) && !isSame(from.configuration, to.configuration);
         }) == segment.waypoints.end();
}

/// A plan that gives no velocities has corners, which are rounded as makePlan() does.
Segment retimed(const CellModel& cell, const Segment& segment, std::optional<Curve::Degree> degree, int density) {
  Motion motion;
  if (segment.kind != Segment::Kind::Transit) motion.mode = HoldMode::at(cell, segment.waypoints.front().configuration);
  if (segment.kind == Segment::Kind::Regrasp) motion.mode.arms[1 - segment.holding].reset();
  if (degree && hasRisingTimes(segment))
    return timedSegment(cell, motion.mode, curvesOf(cell, segment, motion.mode, *degree, density));
  for (const Waypoint& waypoint : segment.waypoints) motion.path.push_back(waypoint.configuration);
  return timedSegment(cell, motion);
}

}  // namespace

Plan retime(const Cell& cell, const Plan& plan, const WorkOptions& options) {
  if (const CellPtr started = cellAtStartOf(cell, plan)) return retime(*started, plan, options);
  if (const auto fault = checkPlan(cell, withoutTimes(plan), {}, options))
    reject("the plan's path is not valid in this scene at any speed: {}; plan it again here", *fault);
  // The new lines join other points of the same curve, and may cut it closer than the old ones did.
  constexpr int kGreatestDensity = 4;
  for (int density = 1;; density *= 2) {
    Plan result = plan;
    runWithin(options, [&](const StopCondition& /*stop*/) {
      const auto degree = Curve::degreeOf(plan);
      parallelFor(plan.segments.size(), [&](std::size_t i) {
        result.segments[i] = retimed(cell.model(), plan.segments[i], degree, density);
      });
    });
    result.segments = planOf(cell.model(), std::move(result.segments)).segments;
    const auto fault = checkPlan(cell, result, {}, options);
    if (!fault) return result;
    if (density == kGreatestDensity)
      reject("the curve through the plan's waypoints is not valid in this scene: {}; plan it again here", *fault);
  }
}

}  // namespace ompl::bimanual
