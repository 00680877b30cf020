#pragma once

#include "ompl_bimanual/cell/Station.h"
#include "ompl_bimanual/planners/Problem.h"

namespace ompl::bimanual::detail {

/// One try at a whole path, with the given effort.
using Round = std::function<std::optional<Waypoints>(Search& search, int effort)>;

/// Tries `round` again and again, with more effort, and with the fine grasps once the usual ones have had their turn.
/// `most` is 0 for no limit. `failure` is read only after the last round.
Outcome planInRounds(Problem& problem, unsigned most, const std::string& failure, const Round& round);

}  // namespace ompl::bimanual::detail
