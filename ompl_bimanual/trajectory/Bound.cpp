#include "ompl_bimanual/trajectory/Bound.h"

#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/trajectory/FrameLimits.h"
#include "ompl_bimanual/trajectory/Speeds.h"
#include "ompl_bimanual/trajectory/Timing.h"

namespace ompl::bimanual {

double durationBound(const Cell& cell, const Plan& plan) {
  using namespace detail;
  const CellModel& model = cell.model();
  const Settings& settings = model.scene.settings;
  double bound = 0;
  for (const Segment& segment : plan.segments) {
    if (segment.waypoints.empty()) continue;
    const Configuration* last = &segment.waypoints.front().configuration;
    for (const Waypoint& waypoint : segment.waypoints) {
      const Configuration& next = waypoint.configuration;
      for (int a = 0; a < 2; ++a) model.arm(a).requireSize(next.arms[a]);
      if (next.grippers != last->grippers && jointTravel(*last, next) < 1e-9)
        bound += gripSeconds(model.robot, *last, next);
      last = &next;
    }
    const Configuration& first = segment.waypoints.front().configuration;
    double seconds = leastSeconds(model.robot, first, *last) /
                     (segment.kind == Segment::Kind::Transfer ? settings.carrySpeedScale : 1);
    for (int a = 0; a < 2; ++a)
      seconds = std::max(seconds, metresBetween(cell.toolPose(a, first.arms[a]), cell.toolPose(a, last->arms[a])) /
                                      toolLimitsOf(model, a).speed);
    bound += seconds;
  }
  return bound / settings.speedScale;
}

}  // namespace ompl::bimanual
