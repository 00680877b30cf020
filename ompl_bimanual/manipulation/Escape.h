#pragma once

#include "ompl_bimanual/manipulation/Sketch.h"

namespace ompl::bimanual::detail {

/// For an end of a query that no patch reaches, as in a sliver: a path of its own from there to a cell of group 0.
std::optional<Waypoints> escapeToRoadmap(Search& search, const LocalPlanners& planners, const GraspableSet& set,
                                         const Configuration& end, const SearchBudget& budget, Random& random);

}  // namespace ompl::bimanual::detail
