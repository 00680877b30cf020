#pragma once

#include "ompl_bimanual/verdicts/Outcome.h"

namespace ompl::bimanual::detail {

/// What is plainly wrong with a query between two resting poses, found without search.
///
/// It is marked as proved only if it holds for every grasp and path, not just for those that we would try.
std::optional<Outcome> refuse(const Problem& problem);

}  // namespace ompl::bimanual::detail
