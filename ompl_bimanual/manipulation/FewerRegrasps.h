#pragma once

#include "ompl_bimanual/chain/Transfer.h"

namespace ompl::bimanual::detail {

/// Merges neighbouring legs wherever one pair of holds can do the work of both: straight, or on the object's old path.
Transfers withFewerRegrasps(const Search& search, const Configuration& start, Transfers transfers,
                            const Configuration& goal);

}  // namespace ompl::bimanual::detail
