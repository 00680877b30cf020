#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/replay/PlanStart.h"

namespace ompl::bimanual {

namespace {

/// States that follow each other, and are checked alike.
struct GapSamples {
  std::array<bool, 2> gripping;
  bool isCarried;
  detail::Waypoints states{};
  std::vector<double> times{};
};

void addSamples(const detail::Robot& robot, const Segment& segment, std::vector<GapSamples>& runs) {
  using namespace detail;
  constexpr double kStep = 0.01;
  const std::vector<Waypoint>& waypoints = segment.waypoints;
  const bool isTransfer = segment.kind == Segment::Kind::Transfer;
  double owed = kStep;
  for (std::size_t i = 0; i < waypoints.size(); ++i) {
    const Waypoint& last = waypoints[std::max<std::size_t>(i, 1) - 1];
    const Configuration& from = last.configuration;
    const Configuration& to = waypoints[i].configuration;
    for (int a = 0; a < 2; ++a) robot.arm(a).requireSize(to.arms[a]);
    const double length = std::min(1e2, (joined(to.arms) - joined(from.arms)).cwiseAbs().maxCoeff());
    owed += length;
    if (owed < kStep && from.grippers == to.grippers && i + 1 < waypoints.size()) continue;
    owed = 0;
    const auto grips = [&](int a) { return isTransfer || isGripping(robot.arm(a), a, from, to); };
    const std::array gripping{grips(0), grips(1)};
    const bool isCarried = isTransfer && i > 0;
    const int steps = std::max(1, static_cast<int>(std::ceil(length / kStep)));
    for (int step = 1; step <= steps; ++step) {
      const double share = static_cast<double>(step) / steps;
      if (runs.empty() || std::ssize(runs.back().states) == kBlockLanes || runs.back().gripping != gripping ||
          runs.back().isCarried != isCarried)
        runs.push_back({gripping, isCarried});
      runs.back().states.push_back(blend(from, to, share));
      runs.back().times.push_back(std::lerp(last.time, waypoints[i].time, share));
    }
  }
}

}  // namespace

std::optional<LeastGap> leastGap(const Cell& cell, const Plan& plan) {
  constexpr double kWidest = 0.05;
  if (const CellPtr started = detail::cellAtStartOf(cell, plan)) return leastGap(*started, plan);
  std::vector<GapSamples> runs;
  for (const Segment& segment : plan.segments) addSamples(cell.model().robot, segment, runs);
  detail::FastChecker::Gap gap{kWidest, ""};
  std::optional<LeastGap> least;
  // In this order a small gap is met early, and spares the rest most of their work.
  detail::allInSpreadOrder(static_cast<int>(runs.size()), [&](int i) {
    if (const auto nearest = cell.model().fast.narrowGap(runs[i].states, runs[i].gripping, runs[i].isCarried, gap))
      least = {gap.metres, runs[i].times[*nearest], gap.between, gap.points};
    return true;
  });
  return least;
}

}  // namespace ompl::bimanual
