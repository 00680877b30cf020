#pragma once

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/collision/StateFilter.h"

namespace ompl::bimanual::detail {

/// An OMPL problem definition in our terms.
struct Problem {
  const CellModel& cell;
  Configuration start;
  /// With `goalClass`, its object pose means nothing.
  Configuration goal;
  std::optional<int> goalClass;
  bool goalIsState;  ///< If not, it is a PlacementGoal, which leaves a closed chain's joints free.
  StopCondition stop;
  StateFilter filter;
  Random random;
};

}  // namespace ompl::bimanual::detail
