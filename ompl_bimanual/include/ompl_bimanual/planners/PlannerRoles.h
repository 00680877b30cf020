#pragma once

#include <ompl/base/Planner.h>

namespace ompl::bimanual {

/// Other planners for the motions that a manipulation plan is made of. A role that is left empty is ours.
///
/// Each call gets a start and a goal state, and a termination condition that fires after some polls. Its path is
/// checked before it is used. An allocator is called from one thread at a time.
struct PlannerRoles {
  /// Slides: in the ClosedChainStateSpace of the start, or in a BimanualStateSpace if the slide may regrasp.
  base::PlannerAllocator inPlacement{};
  /// Carries and flips, in the ClosedChainStateSpace of the start.
  base::PlannerAllocator closedChain{};
  /// The arms' motions where no straight line is free: in a RealVectorStateSpace of the joints that move.
  base::PlannerAllocator transit{};
};

}  // namespace ompl::bimanual
