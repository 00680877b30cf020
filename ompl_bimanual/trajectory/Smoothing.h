#pragma once

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/trajectory/RestToRestPath.h"

namespace ompl::bimanual::detail {

/// Rounds the corners of one transit, or of one transfer on `chain`, as widely as is valid.
///
/// The straight lines between the new points are checked like any others, and the parabolas stay inside the margin
/// that those keep. A path ends where a gripper moves, and at a corner that cannot be rounded.
std::vector<RestToRestPath> smooth(const CellModel& cell, const Waypoints& path,
                                   const std::optional<ClosedChain>& chain);

}  // namespace ompl::bimanual::detail
