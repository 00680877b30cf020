#pragma once

#include <filesystem>
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// Adds the limits of MoveIt's or ros2_control's joint_limits.yaml, which may also name joints of other arms. What it
/// cannot use gets a warning. Throws InputError.
void readLimitsFile(const std::filesystem::path& file, ArmDescription& arm);

}  // namespace ompl::bimanual::detail
