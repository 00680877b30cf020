#pragma once

#include "ompl_bimanual/model/tools/Jaws.h"

namespace ompl::bimanual::detail {

/// The grasps that a gripper can close on, let go of and back off from, in low-discrepancy order.
///
/// Each site is tried deep and at the fingertips, both ways round, and tilted if the scene asks for that. The list is
/// cut short if `stop` fires. `spacing` is the distance between neighbouring sites, and `allDepths` adds two more
/// depths.
std::vector<Grasp> findGrasps(const Scene& scene, const Jaws& gripper, const Material& material, double spacing,
                              bool allDepths, const StopCondition& stop);

}  // namespace ompl::bimanual::detail
