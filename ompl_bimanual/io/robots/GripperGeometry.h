#pragma once

#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// Fills in what `arm.gripper` leaves out of its fingers, stroke, pad and tool frame, by looking at its shapes.
///
/// `flange` is the flange link's pose in its frame. With `orderEnds`, `open` and `closed` are the joint's limits in
/// either order. Throws InputError if the shapes do not look like two parallel fingers.
void deriveGripper(Arm& arm, const Pose& flange, bool orderEnds);

}  // namespace ompl::bimanual::detail
