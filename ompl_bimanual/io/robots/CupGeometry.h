#pragma once

#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// Makes the arm's gripper a suction tool: marks its cups, and derives `tcp` and `pad` from them if those are not
/// given. `flange` is the flange link's pose in its frame. Throws FieldError, under `field`.
void fitCups(Arm& arm, const Pose& flange, const std::string& field);

}  // namespace ompl::bimanual::detail
