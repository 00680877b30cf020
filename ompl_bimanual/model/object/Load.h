#pragma once

#include <array>

#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// What the grippers must deal with. Points are in the object's frame.
struct Load {
  Vector3 com;
  double weight;
  std::array<const GripperDescription*, 2> grippers;
};

}  // namespace ompl::bimanual::detail
