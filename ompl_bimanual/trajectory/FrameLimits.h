#pragma once

#include <optional>
#include <span>

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/robot/CartesianLimits.h"
#include "ompl_bimanual/trajectory/RestToRestPath.h"
#include "ompl_bimanual/trajectory/Toppra.h"

namespace ompl::bimanual::detail {

/// The arm's own, and the scene's `tool_speed`.
CartesianLimits toolLimitsOf(const CellModel& cell, int arm);

/// Adds to each step what the Cartesian limits of the two tools ask, and in a transfer on `chain` also the object's.
void addFrameLimits(const CellModel& cell, const RestToRestPath& curve, const std::optional<ClosedChain>& chain,
                    std::span<StepLimits> steps);

}  // namespace ompl::bimanual::detail
