#pragma once

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/trajectory/optimiser/Descent.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// A valid motion of the arms between the same two ends that should be quicker. In `path` neither the object nor a
/// gripper moves. An arm that stands still there stays so.
Waypoints quickerTransit(const CellModel& cell, const Waypoints& path, Optimisation optimisation, Random& random,
                         const StopCondition& stop);

}  // namespace ompl::bimanual::detail
