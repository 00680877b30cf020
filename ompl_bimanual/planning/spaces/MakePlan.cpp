#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/planning/spaces/Validators.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/trajectory/Timing.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

Waypoints waypointsOf(const geometric::PathGeometric& path, const BimanualStateSpace& space) {
  if (path.getStateCount() == 0) reject("the path has no states; solve the problem first");
  const bool curved = dynamic_cast<const ClosedChainStateSpace*>(&space) != nullptr;
  Waypoints waypoints{space.configuration(path.getState(0))};
  for (unsigned i = 1; i < path.getStateCount(); ++i) {
    const Configuration next = space.configuration(path.getState(i));
    const auto motion = curved ? space.motion(waypoints.back(), next) : Waypoints{waypoints.back(), next};
    if (!motion) reject("the motion to state {} of the path is not feasible; use a path that passes check()", i);
    if (!isSame(waypoints.back(), next)) append(waypoints, *motion);
  }
  return waypoints;
}

bool liesBetween(const Configuration& first, const Configuration& middle, const Configuration& last) {
  constexpr double kRounding = 1e-8;
  const auto lengthOf = [](const Configuration& from, const Configuration& to) {
    return jointTravel(from, to) + std::abs(from.grippers[0] - to.grippers[0]) +
           std::abs(from.grippers[1] - to.grippers[1]);
  };
  const double share = lengthOf(first, middle) / lengthOf(first, last);
  if (!(share <= 1)) return false;
  const Configuration onLine = blend(first, last, share);
  return lengthOf(onLine, middle) < kRounding && isNear(onLine.object, middle.object, kRounding, kRounding);
}

/// PathGeometric::interpolate() puts states on the lines. They would leave the corners little room to be rounded in.
Waypoints withoutStatesOnLines(const Waypoints& path) {
  Waypoints corners{path.front()};
  for (std::size_t i = 1; i < path.size(); ++i)
    if (i + 1 == path.size() || !liesBetween(corners.back(), path[i], path[i + 1])) corners.push_back(path[i]);
  return corners;
}

}  // namespace

Plan makePlan(const geometric::PathGeometric& path) {
  const BimanualStateSpace& space = spaceOf(*path.getSpaceInformation());
  requireNoRawScan(space.cell()->scene());
  return planAlong(hookedCellOf(*path.getSpaceInformation())->model(), withoutStatesOnLines(waypointsOf(path, space)));
}

}  // namespace ompl::bimanual
