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

}  // namespace

void assignTimes(const CellModel& cell, Plan& plan) {
  const Waypoint* last = nullptr;
  for (Segment& segment : plan.segments) {
    for (Waypoint& waypoint : segment.waypoints) {
      waypoint.time = last != nullptr ? last->time + leastTime(cell, last->configuration, waypoint.configuration) : 0;
      last = &waypoint;
    }
  }
}

}  // namespace ompl::bimanual::detail
