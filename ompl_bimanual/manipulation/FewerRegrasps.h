#pragma once

#include "ompl_bimanual/cell/HoldSearch.h"

namespace ompl::bimanual::detail {

/// Merges neighbouring legs wherever one pair of holds can do the work of both: straight, or on the object's old path.
Legs withFewerRegrasps(const Search& search, const Configuration& start, Legs legs, const Configuration& goal);

}  // namespace ompl::bimanual::detail
