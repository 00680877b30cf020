#include "ompl_bimanual/trajectory/Timing.h"

#include "ompl_bimanual/cell/CellModel.h"

namespace ompl::bimanual::detail {
namespace {

double leastTime(const CellModel& cell, const Configuration& from, const Configuration& to) {
  double time = 0;
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell.arm(a);
    time = std::max(time, std::abs(to.grippers[a] - from.grippers[a]) / arm.gripVelocity);
    for (int j = 0; j < arm.size(); ++j)
      time = std::max(time, std::abs(to.arms[a][j] - from.arms[a][j]) / arm.joints[j].velocity);
  }
  return time;
}

void assignTimes(const CellModel& cell, Plan& plan) {
  const Waypoint* last = nullptr;
  for (Segment& segment : plan.segments) {
    for (Waypoint& waypoint : segment.waypoints) {
      waypoint.time = last != nullptr ? last->time + leastTime(cell, last->configuration, waypoint.configuration) : 0;
      last = &waypoint;
    }
  }
}

std::optional<std::array<Joints, 2>> unlessHome(const CellModel& cell, const Configuration& state) {
  const bool atHome = isSame(state.arms[0], cell.arm(0).home) && isSame(state.arms[1], cell.arm(1).home);
  return atHome ? std::nullopt : std::optional(state.arms);
}

}  // namespace

Plan planAlong(const CellModel& cell, const Waypoints& waypoints) {
  Plan plan{{cell.arm(0).jointNames(), cell.arm(1).jointNames()},
            {},
            unlessHome(cell, waypoints.front()),
            unlessHome(cell, waypoints.back())};
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const auto kind = cell.resting.staysPut(waypoints[i - 1].object, waypoints[i].object) ? Segment::Kind::Transit
                                                                                          : Segment::Kind::Transfer;
    if (plan.segments.empty() || plan.segments.back().kind != kind)
      plan.segments.push_back({kind, {{0, waypoints[i - 1]}}});
    plan.segments.back().waypoints.push_back({0, waypoints[i]});
  }
  if (plan.segments.empty()) plan.segments.push_back({Segment::Kind::Transit, {{0, waypoints.front()}}});
  assignTimes(cell, plan);
  return plan;
}

}  // namespace ompl::bimanual::detail
