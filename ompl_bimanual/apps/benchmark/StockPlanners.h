#pragma once

#include <ompl/base/Planner.h>

namespace ompl::bimanual::detail {

struct StockPlanner {
  std::string key;  ///< As in OMPL's configuration files.
  std::string name;
  base::PlannerAllocator allocate;
};

/// OMPL's geometric planners that need nothing but a space information.
std::vector<StockPlanner> stockPlanners();

}  // namespace ompl::bimanual::detail
