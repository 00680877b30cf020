#pragma once

#include "ompl_bimanual/base/Batch.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// Joint values of one arm.
using JointsBatch = Batch<const Joints*>;

/// Arm::toolPose() of each, in lanes of double precision.
void poseTools(const Arm& arm, const JointsBatch& joints, Batch<Pose>& tools);

/// A bit for each posture in which the least singular value of its own joints' Jacobian is above `margin`, with lengths
/// counted in reaches.
BatchMask clearOfSingularities(const Arm& arm, const JointsBatch& joints, double margin);

inline bool isClearOfSingularity(const Arm& arm, const Joints& q, double margin) {
  return clearOfSingularities(arm, {&q}, margin) != 0;
}

}  // namespace ompl::bimanual::detail
