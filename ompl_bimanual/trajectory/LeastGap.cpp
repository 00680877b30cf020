#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual {

std::optional<LeastGap> leastGap(const Cell& cell, const Plan& plan) {
  using namespace detail;
  constexpr double kWidest = 0.05;
  constexpr double kStep = 0.01;
  const CellModel& model = cell.model();
  std::vector<LeastGap> found(plan.segments.size(), {kWidest, 0, ""});
  for (const Segment& segment : plan.segments)
    for (const Waypoint& waypoint : segment.waypoints)
      for (int a = 0; a < 2; ++a) model.arm(a).requireSize(waypoint.configuration.arms[a]);

  parallelFor(found.size(), [&](std::size_t s) {
    const std::vector<Waypoint>& waypoints = plan.segments[s].waypoints;
    FastChecker::Gap gap{kWidest, ""};
    double owed = kStep;
    for (std::size_t i = 0; i < waypoints.size(); ++i) {
      const Waypoint& last = waypoints[std::max<std::size_t>(i, 1) - 1];
      const Configuration& from = last.configuration;
      const Configuration& to = waypoints[i].configuration;
      const double length = std::min(1e3, (joined(to.arms) - joined(from.arms)).cwiseAbs().maxCoeff());
      owed += length;
      if (owed < kStep && from.grippers == to.grippers && i + 1 < waypoints.size()) continue;
      owed = 0;
      const auto grips = [&](int a) {
        return plan.segments[s].kind == Segment::Kind::Transfer || isGripping(model.arm(a), a, from, to);
      };
      const int steps = std::max(1, static_cast<int>(std::ceil(length / kStep)));
      for (int step = 1; step <= steps; ++step) {
        const double share = static_cast<double>(step) / steps;
        model.fast.narrowGap(blend(from, to, share), {grips(0), grips(1)}, gap);
        if (gap.metres < found[s].metres)
          found[s] = {gap.metres, std::lerp(last.time, waypoints[i].time, share), gap.between};
      }
    }
  });
  const auto least = std::ranges::min_element(found, {}, &LeastGap::metres);
  return least == found.end() || least->between.empty() ? std::nullopt : std::optional(*least);
}

}  // namespace ompl::bimanual
