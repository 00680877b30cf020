#pragma once

#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/holds/SearchBudget.h"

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

/// The same transit with grippers that open no further than they need, which is quicker. Empty if that is not valid.
Waypoints withNarrowOpenings(const Search& search, const Waypoints& path);

/// Opens both grippers wide and backs them off. Nothing if that is not free.
std::optional<Waypoints> letGo(const Search& search, const Configuration& held);

/// What a transit should take if nothing is in its way, in seconds.
double estimateTransit(const Robot& robot, const Configuration& from, const Configuration& to);

/// The whole path from `start` through the transfers to `goal`, with transits between. Those that fail are blamed.
std::optional<Waypoints> joinTransfers(Search& search, const Configuration& start, const Transfers& transfers,
                                       const Configuration& goal, const SearchBudget& budget, Random& random);

}  // namespace ompl::bimanual::detail
