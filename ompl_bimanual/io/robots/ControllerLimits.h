#pragma once

#include "ompl_bimanual/io/robots/UrdfFile.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// Adds what a joint's controller enforces beyond its <limit>: the URDF's soft limits, and a Franka's own figures.
/// Errors are blamed on keys below `field`.
void addControllerLimits(const UrdfFile& file, const Chain& chain, const std::string& field, Arm& arm);

/// Gives the arm its `clampGuard` if it is a UR, going by the maker's names of its joints. Its frames must be in order.
void addClampGuard(Arm& arm);

}  // namespace ompl::bimanual::detail
