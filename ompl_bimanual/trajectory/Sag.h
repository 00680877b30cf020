#pragma once

#include "ompl_bimanual/model/bodies/ArmBodies.h"

namespace ompl::bimanual::detail {

/// The most that a point of an arm moves, against the world or against another of its links, when `step` is added to
/// joint values that are within `spread` of `q`. Joints that undo each other's motion, as in a transfer, make this far
/// less than the sum over their `levers`.
double mostMoved(const ArmBodies& bodies, const Joints& levers, const Joints& q, double grip, const Joints& spread,
                 const Joints& step);

}  // namespace ompl::bimanual::detail
