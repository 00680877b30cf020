#pragma once

#include "ompl_bimanual/collision/StateFilter.h"
#include "ompl_bimanual/spaces/BimanualStateSpace.h"

namespace ompl::bimanual::detail {

/// Throws InputError unless the space is a BimanualStateSpace.
const BimanualStateSpace& spaceOf(const base::SpaceInformation& information);

/// The validity checker of `information` if the user set it, and empty if it is ours.
StateFilter userFilterOf(const base::SpaceInformation& information);

}  // namespace ompl::bimanual::detail
