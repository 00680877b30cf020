#pragma once

#include "ompl_bimanual/geometry/Pose.h"

namespace ompl::bimanual::detail {

/// How far apart two bodies are, and the point of each that is nearest to the other.
struct Separation {
  double metres = 0;  ///< 0 if they meet, and the points then mean little.
  Vector3 onFirst = Vector3::Zero();
  Vector3 onSecond = Vector3::Zero();
};

}  // namespace ompl::bimanual::detail
