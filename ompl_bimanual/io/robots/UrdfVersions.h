#pragma once

#include <tinyxml2.h>

#include <string>

namespace ompl::bimanual::detail {

// urdfdom refuses URDF 1.1 and 1.2, or reads them into fields that only some of its releases have. These rewrite them
// as 1.0, so that every release reads them alike. They throw InputError, with `file` and the line.

/// Drops the version, turns each `quat_xyzw` into `rpy`, and gives 0, which means no limit, for an `effort` or a
/// `velocity` that 1.2 leaves out.
void rewriteAsVersionOne(tinyxml2::XMLElement& robot, const std::string& file);

/// Makes each capsule among a link's collisions a cylinder and two spheres. Its numbers must be known to be sound.
void splitCapsules(tinyxml2::XMLElement& link);

}  // namespace ompl::bimanual::detail
