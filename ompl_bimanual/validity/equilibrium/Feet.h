#pragma once

#include <vector>
#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/equilibrium/Equilibrium.h"

namespace ompl::bimanual::detail {

/// The corners of the footprint that stay on a support from `from` to `to`: those that a planner may count on.
std::vector<Foot> feetBetween(const CellModel& cell, const Pose& from, const Pose& to);

/// All that a support might do for the object as it arrives at `to`: what a judge must grant it.
std::vector<Foot> grantedFeet(const CellModel& cell, const Pose& from, const Pose& to);

}  // namespace ompl::bimanual::detail
