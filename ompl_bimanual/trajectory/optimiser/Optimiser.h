#pragma once

#include <cstdint>

#include "ompl_bimanual/motion/chain/Motion.h"
#include "ompl_bimanual/trajectory/optimiser/Descent.h"

namespace ompl::bimanual::detail {

/// From a valid motion, a valid one in the same mode and between the same two states that should be quicker to run.
///
/// It asks the cell's Validator, so the new motion keeps every rule. The arms still stand while a gripper moves. The
/// result depends only on the motion and the seed; but once `stop` fires, it is returned as far as it has got.
Motion optimised(const CellModel& cell, const Motion& motion, Optimisation optimisation, std::uint32_t seed,
                 const StopCondition& stop);

}  // namespace ompl::bimanual::detail
