#pragma once

#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// Gives each straight line the least time that the velocity limits allow.
void assignTimes(const CellModel& cell, Plan& plan);

}  // namespace ompl::bimanual::detail
