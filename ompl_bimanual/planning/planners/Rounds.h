#pragma once

#include "ompl_bimanual/motion/holds/HoldsAtPose.h"
#include "ompl_bimanual/motion/holds/SearchBudget.h"
#include "ompl_bimanual/planning/verdicts/Outcome.h"

namespace ompl::bimanual::detail {

/// One try at a whole path, with the given budget.
using Round = std::function<std::optional<Waypoints>(Search& search, const SearchBudget& budget)>;

/// Tries `round` again and again, with a larger budget, and with the fine grasps once the usual ones have had their
/// turn. `most` is 0 for no limit. `failure` is read only after the last round.
Outcome planInRounds(Problem& problem, unsigned most, const std::string& failure, const Round& round,
                     bool firstIsCheap = false);

}  // namespace ompl::bimanual::detail
