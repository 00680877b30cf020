#pragma once

#include <filesystem>
#include "ompl_bimanual/model/robot/Risk.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// Adds the limits of MoveIt's or ros2_control's joint_limits.yaml, which may also name joints of other arms. Returns
/// what it cannot use. Throws InputError.
std::vector<Risk> readLimitsFile(const std::filesystem::path& file, ArmDescription& arm);

}  // namespace ompl::bimanual::detail
