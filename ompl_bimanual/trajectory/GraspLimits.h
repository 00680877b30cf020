#pragma once

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/trajectory/RestToRestPath.h"
#include "ompl_bimanual/trajectory/Toppra.h"

namespace ompl::bimanual::detail {

/// The speeds of a transfer at which the grasp and the arms also carry the object's inertial wrench.
///
/// The wrenches that two grippers can exert form a polytope with far too many facets to list. So the path is timed
/// without them; each facet that the timing crosses is added to `steps`; and it is timed again, until it crosses none.
std::vector<SquaredSpeeds> fastestSpeedsHolding(const CellModel& cell, const ClosedChain& chain,
                                                const RestToRestPath& curve, std::vector<StepLimits> steps);

}  // namespace ompl::bimanual::detail
