#include "ompl_bimanual/trajectory/Plan.h"

#include "ompl_bimanual/model/scene/Waypoints.h"

namespace ompl::bimanual {

int Plan::transfers() const {
  int count = 0;
  for (std::size_t i = 0; i < segments.size(); ++i)
    if (segments[i].kind == Segment::Kind::Transfer && (i == 0 || segments[i - 1].kind != Segment::Kind::Transfer))
      ++count;
  return count;
}

double Plan::duration() const {
  return segments.empty() || segments.back().waypoints.empty() ? 0 : segments.back().waypoints.back().time;
}

double Plan::jointTravel() const {
  double travel = 0;
  for (const Segment& segment : segments)
    for (std::size_t i = 1; i < segment.waypoints.size(); ++i)
      travel += detail::jointTravel(segment.waypoints[i - 1].configuration, segment.waypoints[i].configuration);
  return travel;
}

}  // namespace ompl::bimanual
