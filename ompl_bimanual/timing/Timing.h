#pragma once

#include "ompl_bimanual/collision/StateFilter.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

class CellModel;

/// Splits waypoints into transits and transfers, smooths each, and times it on one clock for both arms.
Plan planAlong(const CellModel& cell, const Waypoints& waypoints, const StateFilter& filter = {});

}  // namespace ompl::bimanual::detail
