#include "ompl_bimanual/io/plans/Leeway.h"

#include "ompl_bimanual/model/tools/Tool.h"
#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/replay/PlanStart.h"

namespace ompl::bimanual::detail {
namespace {

/// Metres. leastGap() looks no farther.
constexpr double kMostLeeway = 0.05;

/// Seconds. The gap is measured over intervals this long, and counts this long before and after them, since the arms
/// need time to stop.
constexpr double kLeewaySeconds = 0.1;

double graspPlay(const Arm& arm) { return Tool::of(arm.gripper).play(arm.gripper); }

}  // namespace

Leeway::Leeway(const Cell& cell, const Plan& plan) {
  // A raw scan is filtered once, as the whole plan starts.
  const CellPtr filtered = cellAtStartOf(cell, plan);
  const double play = graspPlay(cell.model().arm(0)) + graspPlay(cell.model().arm(1));
  for (const Segment& segment : plan.segments) {
    const std::vector<Waypoint>& all = segment.waypoints;
    for (std::size_t first = 0, last = 1; last < all.size(); ++last) {
      if (all[last].time < all[first].time + kLeewaySeconds && last + 1 < all.size()) continue;
      const auto some = std::span(all).subspan(first, last + 1 - first);
      Plan part;
      part.segments = {{segment.kind, {some.begin(), some.end()}, segment.holding}};
      const auto gap = leastGap(filtered ? *filtered : cell, part);
      const double most = segment.kind == Segment::Kind::Transfer ? play : kMostLeeway;
      intervals_.push_back({all[first].time, all[last].time, std::min(most, gap ? gap->metres : most)});
      first = last;
    }
  }
}

double Leeway::at(double time) const {
  double least = kMostLeeway;
  auto interval = std::ranges::lower_bound(intervals_, time - kLeewaySeconds, {}, &Interval::end);
  for (; interval != intervals_.end() && interval->start <= time + kLeewaySeconds; ++interval)
    least = std::min(least, interval->metres);
  return least;
}

}  // namespace ompl::bimanual::detail
