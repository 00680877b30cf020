#pragma once

#include "ompl_bimanual/certificate/GraspableSet.h"
#include "ompl_bimanual/holds/Hold.h"
#include "ompl_bimanual/planners/LocalPlanners.h"
#include "ompl_bimanual/spaces/Problem.h"

namespace ompl::bimanual::detail {

/// The transfer between a held end (0 for the start, 1 for the goal) and a placement at which the arms can let go. It
/// begins at the held end. Placements near `towards` are preferred, and above all that one.
std::optional<Waypoints> putDown(const Problem& problem, int end, const Pose& towards, const Search& search,
                                 const LocalPlanners& planners, const GraspableSet* set, const SearchBudget& budget,
                                 Random& random);

/// One transfer for a query whose start is held, on the holds that it has.
std::optional<Waypoints> carryAcross(const Problem& problem, const LocalPlanners& planners, const SearchBudget& budget,
                                     Random& random);

}  // namespace ompl::bimanual::detail
