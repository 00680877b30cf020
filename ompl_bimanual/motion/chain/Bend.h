#pragma once

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/holds/ObjectPath.h"

namespace ompl::bimanual::detail {

/// ClosedChain::follow(), made quicker to run.
///
/// The joints' paths seldom suit a simple path of the object, least of all near a singularity. So that path is bent
/// at random `bends` times, and each bend that promises a quicker motion is kept. A slide stays in its plane.
std::optional<Waypoints> followBent(const ClosedChain& chain, const Configuration& start, const ObjectPath& path,
                                    const Configuration* aim, int bends, Random& random, const StopCondition& stop);

}  // namespace ompl::bimanual::detail
