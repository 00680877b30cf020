#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/spaces/Validators.h"
#include "ompl_bimanual/timing/Timing.h"
#include "ompl_bimanual/util/Errors.h"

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

}  // namespace

Plan makePlan(const geometric::PathGeometric& path) {
  const BimanualStateSpace& space = spaceOf(*path.getSpaceInformation());
  return planAlong(space.cell()->model(), waypointsOf(path, space), userFilterOf(*path.getSpaceInformation()));
}

}  // namespace ompl::bimanual
