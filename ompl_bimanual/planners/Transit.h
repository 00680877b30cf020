#pragma once

#include "ompl_bimanual/cell/HoldSearch.h"

namespace ompl::bimanual::detail {

struct Transit {
  Waypoints path;  ///< Empty if none was found.
  /// Then, the arms that were to blame.
  std::array<bool, 2> blocked{};
};

/// With the object at rest: open, back off, move, approach, close. An arm that is the same at both ends keeps its
/// grasp. The search grows with `effort`, from 1.
Transit planTransit(const Search& search, const Configuration& from, const Configuration& to, int effort,
                    Random& random);

/// The whole path from `start` through the legs to `goal`, with transits between. If a transit fails, its holds get a
/// penalty in `search`, so that the next legs chosen are others.
std::optional<Waypoints> joinLegs(Search& search, const Configuration& start, const Legs& legs,
                                  const Configuration& goal, int effort, Random& random);

}  // namespace ompl::bimanual::detail
