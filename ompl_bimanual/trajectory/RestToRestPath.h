#pragma once

#include "ompl_bimanual/trajectory/BothArms.h"

namespace ompl::bimanual::detail {

/// A path from rest to rest with no corner. Step i is the parabola in joint space
/// `lerp(points[i], points[i + 1], u) - u (1 - u) bends[i]`, for u from 0 to 1. It has a single step only if the arms
/// stand still.
struct RestToRestPath {
  Waypoints points;
  std::vector<BothArms> bends{};

  BothArms chord(std::size_t step) const { return joined(points[step + 1].arms) - joined(points[step].arms); }
  /// The derivative by u at the start (0) or the end (1) of a step.
  BothArms tangent(std::size_t step, int end) const { return chord(step) + (2 * end - 1) * bends[step]; }
};

}  // namespace ompl::bimanual::detail
