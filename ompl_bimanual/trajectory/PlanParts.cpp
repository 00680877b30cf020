#include "ompl_bimanual/trajectory/PlanParts.h"

#include "ompl_bimanual/validity/replay/JobCheck.h"

namespace ompl::bimanual::detail {

void appendSegments(Plan& plan, std::span<const Segment> segments) {
  if (segments.empty()) return;
  const double shift = plan.duration() - segments.front().waypoints.front().time;
  for (Segment segment : segments) {
    for (Waypoint& waypoint : segment.waypoints) waypoint.time += shift;
    // Rounding must not make time run backwards at the seam.
    segment.waypoints.front().time = plan.duration();
    plan.segments.push_back(std::move(segment));
  }
}

PlanParts::PlanParts(const Plan& whole) : carry(whole) {
  const std::span all(whole.segments);
  const auto holds = [](const Segment& segment) { return segment.kind != Segment::Kind::Transit; };
  const auto first = std::ranges::find_if(all, holds);
  const auto last = std::ranges::find_if(all.rbegin(), all.rend(), holds).base();
  carry.segments.clear();
  appendSegments(approach, {all.begin(), first});
  appendSegments(carry, {first, last});
  appendSegments(retreat, {last, all.end()});
}

Plan PlanParts::joined() const {
  Plan plan = carry;
  plan.segments.clear();
  for (const Plan* part : {&approach, &carry, &retreat}) appendSegments(plan, part->segments);
  plan.fromHeld = plan.toHeld = false;
  plan.fromArms = startOf(plan).arms;
  plan.toArms = endOf(plan).arms;
  return plan;
}

}  // namespace ompl::bimanual::detail
