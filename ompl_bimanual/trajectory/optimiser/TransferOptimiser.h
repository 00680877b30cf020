#pragma once

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/trajectory/optimiser/Descent.h"

namespace ompl::bimanual::detail {

/// A valid transfer on `chain` between the same two ends that should be quicker; or else `path`.
///
/// A slide stays in its plane. The object keeps the straight ways of `lift` and of nests, and where a support must
/// help to bear it, its path stays too. The grasps keep the reserve of strength that they had.
Waypoints quickerTransfer(const ClosedChain& chain, const Waypoints& path, Optimisation optimisation,
                          const StopCondition& stop);

}  // namespace ompl::bimanual::detail
