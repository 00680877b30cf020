#pragma once

#include "ompl_bimanual/robot/ArmDescription.h"
#include "ompl_bimanual/scene/YamlField.h"

namespace ompl::bimanual::detail {

/// The `arms` key of a scene.
std::array<ArmDescription, 2> readArms(const YamlField& field, const SearchPath& searchPath);

/// Grippers by name. What they leave out is derived from the URDF.
const std::map<std::string, GripperDescription>& gripperPresets();

}  // namespace ompl::bimanual::detail
