#pragma once

#include "ompl_bimanual/scene/Waypoints.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// Splits waypoints into transits and transfers, and gives each line the least time that the velocity limits allow.
Plan planAlong(const CellModel& cell, const Waypoints& waypoints);

}  // namespace ompl::bimanual::detail
