#pragma once

#include "ompl_bimanual/apps/benchmark/RandomMmp.h"

namespace ompl::bimanual::baselines {

/// Gives Random-MMP our merging of transfers, choice of holds and curved transits, which are not what it is compared
/// for.
std::unique_ptr<RandomMmp::Finisher> makeOurFinisher(const CellPtr& cell, const Configuration& start,
                                                     const Configuration& goal, unsigned seed);

}  // namespace ompl::bimanual::baselines
