#pragma once

#include <span>
#include "ompl_bimanual/io/robots/UrdfFile.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// Sets the arm's `bodies`, `payload` and efforts. `inertials` are those of its links. A URDF's figures that are
/// plainly placeholders are left out, and listed among its `assumedLimits`. Errors are blamed on keys below `field`.
void readStrength(const ArmDescription& description, const std::string& field, const Chain& chain,
                  std::span<const Inertial> inertials, Arm& arm);

}  // namespace ompl::bimanual::detail
