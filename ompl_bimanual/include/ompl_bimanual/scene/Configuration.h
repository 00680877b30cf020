#pragma once

#include <array>

#include "ompl_bimanual/geometry/Pose.h"
#include "ompl_bimanual/robot/Joints.h"

namespace ompl::bimanual {

/// The paper's (q1, q2, T), with the value of each gripper's driving joint.
struct Configuration {
  Pose object = Pose::Identity();
  std::array<Joints, 2> arms;
  std::array<double, 2> grippers{};
};

}  // namespace ompl::bimanual
