#pragma once

#include "ompl_bimanual/io/scenes/YamlField.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// The `arms` key of a scene.
std::array<ArmDescription, 2> readArms(const YamlField& field, const SearchPath& searchPath);

/// Grippers by name. What they leave out is derived from the URDF.
const std::map<std::string, GripperDescription>& gripperPresets();
/// One of those, with its URDF from the ROS 2 package if the ROS 1 package is not there.
GripperDescription gripperPreset(const std::string& name, const SearchPath& searchPath);

}  // namespace ompl::bimanual::detail
