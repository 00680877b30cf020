#pragma once

#include <functional>

#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

// Arms are loaded before the scene's settings are known. So a robot with joints that both arms share is built twice:
// with those held, and with those moving.

/// Builds arm 0 or 1 with its shared joints moving, given the same with them held.
using TwinBuilder = std::function<Arm(int, const Arm*)>;

/// The `held` arms, which keep their twins alive.
Arms withMovingTwins(std::array<Arm, 2> held, const std::array<ArmDescription, 2>& descriptions,
                     const TwinBuilder& build);

/// These arms or their twins, whichever have their shared joints as asked. Throws FieldError if they cannot move.
Arms withSharedJoints(const Arms& arms, bool moving);

/// Such as "lift at 0 and waist at 0.5"; empty if no joint is held.
std::string heldJointsOf(const Arm& arm);

}  // namespace ompl::bimanual::detail
