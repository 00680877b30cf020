#pragma once

#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual {

// These sample a plan `rate` times a second, for a controller; docs/files.md gives the formats. They write the file
// atomically. They throw InputError if the plan is for other arms, has no velocities, or has some that pass the cell's
// limits or lead off its lines. Whether those lines are valid is for checkPlan() to say.

void exportCsv(const Cell& cell, const Plan& plan, const std::filesystem::path& file, double rate = 125);

/// ROS 2 `JointTrajectory` messages for both arms, with the `GripperCommand`s between them, as JSON.
void exportRos2(const Cell& cell, const Plan& plan, const std::filesystem::path& file, double rate = 125);

}  // namespace ompl::bimanual
