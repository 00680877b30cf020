#pragma once

#include "ompl_bimanual/planning/verdicts/Outcome.h"

namespace ompl::bimanual::detail {

/// What is plainly wrong with a query between two resting poses, found without search.
///
/// It is marked as proved only if it holds for every grasp and path, not just for those that we would try.
std::optional<Outcome> refuse(const Problem& problem);

/// Is the object in both grippers at the start (0) and the goal (1), away from any placement or by request?
std::array<bool, 2> heldEndsOf(const Problem& problem);
/// refuse(), for a query with such an end.
std::optional<Outcome> refuseHeld(const Problem& problem);

}  // namespace ompl::bimanual::detail
