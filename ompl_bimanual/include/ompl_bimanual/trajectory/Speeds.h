#pragma once

#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual {

/// No plan with the same grasps and landings is quicker. It is the sum, over the segments, of what the slowest joint or
/// tool takes from rest to rest with nothing in its way, and of what the grippers take while the arms stand still. It
/// is at the scene's speeds. Throws InputError if the plan is for other arms.
double durationBound(const Cell& cell, const Plan& plan);

/// The same path, in the least time that this cell's speeds allow. Throws InputError if the path is not valid in the
/// cell at any speed, and std::runtime_error if time runs out first.
Plan retime(const Cell& cell, const Plan& plan, const WorkOptions& options = {});

}  // namespace ompl::bimanual
