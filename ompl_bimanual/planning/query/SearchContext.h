#pragma once

#include "ompl_bimanual/planning/planners/LocalPlanners.h"
#include "ompl_bimanual/planning/query/End.h"
#include "ompl_bimanual/planning/query/LazySearch.h"
#include "ompl_bimanual/planning/query/Objective.h"
#include "ompl_bimanual/planning/query/SearchSettings.h"

namespace ompl::bimanual::detail {

/// What all edges of one search work with.
struct SearchContext {
  const Ends& ends;
  Search& search;
  const LocalPlanners& planners;
  const Objective& objective;
  const SearchSettings settings;
};

}  // namespace ompl::bimanual::detail
