#pragma once

#include "ompl_bimanual/chain/Transfer.h"

namespace ompl::bimanual::detail {

struct Transit {
  Waypoints path;  ///< Empty if none was found.
  /// Then, the arms that were to blame.
  std::array<bool, 2> blocked{};
};

/// With the object at rest: open, back off, move, approach, close. An arm that is the same at both ends keeps its
/// grasp.
Transit planTransit(const Search& search, const Configuration& from, const Configuration& to,
                    const SearchBudget& budget, Random& random);

/// The whole path from `start` through the transfers to `goal`, with transits between. If a transit fails, its holds
/// get a penalty in `search`, so that the next transfers chosen are others.
std::optional<Waypoints> joinTransfers(Search& search, const Configuration& start, const Transfers& transfers,
                                       const Configuration& goal, const SearchBudget& budget, Random& random);

}  // namespace ompl::bimanual::detail
