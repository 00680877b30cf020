#pragma once

#include "ompl_bimanual/motion/holds/HoldsAtPose.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

// Reasons, for a person to check, why the object cannot be moved by any grasp at all. Nothing means only that the
// bound does not show it.

std::optional<std::string> whyNoGraspFits(const CellModel& cell);
std::optional<std::string> whyOutOfReach(const CellModel& cell, const Pose& object);
/// Each holds only of the object as it rests now.
struct Heaviness {
  std::optional<std::string> toLift;
  std::optional<std::string> toTip;   ///< Or lift.
  std::optional<std::string> toMove;  ///< Or lift, tip or drag.
};

Heaviness heavinessAt(const CellModel& cell, const Pose& object);

/// No proof, but a likely cause: the arm's limit that keeps the first holds found from lifting the object.
std::optional<std::string> overloadAt(const CellModel& cell, const Pose& object, const GraspSet* known,
                                      const StopCondition& stop);

/// For an arm with no usable hold at a pose: what most of them collide with. Empty if that is not the trouble.
std::string commonCollision(HoldsAtPose& here, int arm);

/// For an arm that has no grasp at all: what its gripper can take, and what to try.
std::string whyNoGrasps(const CellModel& cell, int arm);

}  // namespace ompl::bimanual::detail
