#pragma once

#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// Adds an object that was set down at `pose`. A box of it that lies level becomes a support. The rest becomes
/// obstacles, and a mesh whose top is a level rectangle gets a support there too.
void addStayed(const Object& object, const Pose& pose, const std::string& name, Additions& additions);

}  // namespace ompl::bimanual::detail
