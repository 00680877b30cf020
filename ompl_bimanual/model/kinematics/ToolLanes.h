#pragma once

#include "ompl_bimanual/base/Batch.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// Joint values of one arm.
using JointsBatch = Batch<const Joints*>;

/// Arm::toolPose() of each, in lanes of double precision.
void poseTools(const Arm& arm, const JointsBatch& joints, Batch<Pose>& tools);

/// Arm::isClearOfSingularity(), with a bit for each.
BatchMask clearOfSingularities(const Arm& arm, const JointsBatch& joints, double margin);

}  // namespace ompl::bimanual::detail
