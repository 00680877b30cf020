#pragma once

#include "ompl_bimanual/io/robots/UrdfFile.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// Sets the arm's `joints` and `home` from the URDF's limits and the description's. The first `shared` joints belong to
/// both arms, and are held still unless the arm's `sharedJoints` counts them. Errors are blamed on keys below `field`.
void readJoints(const ArmDescription& description, const std::string& field, const UrdfFile& file, const Chain& chain,
                int shared, Arm& arm);

/// A joint's value is `multiplier` times its driver's, plus `offset`. One that mimics no other drives itself.
struct Drive {
  const urdf::Joint* driver = nullptr;
  double multiplier = 1;
  double offset = 0;
};
Drive driveOf(const UrdfFile& file, const urdf::Joint& joint);

/// The joints on the way to the flange that are neither fixed nor locked.
Chain movingJointsTo(const UrdfFile& file, const ArmDescription& description);
/// The arm's joints: those that drive the moving ones, each once.
Chain driversOf(const UrdfFile& file, const Chain& moving);

/// Throws FieldError unless each locked joint is one of the robot's or the gripper's own, and is within its limits.
void requireLockable(const ArmDescription& description, const std::string& field, const UrdfFile& file,
                     const UrdfFile* gripperFile);

/// Narrows each joint of the arm so that those of `moving` which mimic it keep their own ranges.
void keepRangesOfMimics(const UrdfFile& file, const Chain& moving, Arm& arm);

}  // namespace ompl::bimanual::detail
