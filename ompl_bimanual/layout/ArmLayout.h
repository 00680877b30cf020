#pragma once

#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// Gives an arm that has only its URDF and gripper a `flange`, if it has none, and a `home`: regular, clear of itself,
/// and high above its base. Throws InputError if the URDF has no one arm.
void completeArm(ArmDescription& arm, const SearchPath& searchPath);

}  // namespace ompl::bimanual::detail
