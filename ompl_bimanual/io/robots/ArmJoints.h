#pragma once

#include "ompl_bimanual/io/robots/UrdfFile.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// Sets the arm's `joints` and `home` from the URDF's limits and the description's. The first `shared` joints belong to
/// both arms, and are held still unless the arm's `sharedJoints` counts them. Errors are blamed on keys below `field`.
void readJoints(const ArmDescription& description, const std::string& field, const UrdfFile& file, const Chain& chain,
                int shared, Arm& arm);

}  // namespace ompl::bimanual::detail
