#pragma once

#include "ompl_bimanual/model/scene/Waypoints.h"
#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/replay/PlanFault.h"

namespace ompl::bimanual::detail {

/// Judges how fast a plan runs, once its path has passed the replay: the limits of the joints, the tools and the
/// object, and whether the grasps and the arms bear the inertia. With a `speed_scale`, the plan must still pass when it
/// is sped up again. It ends early, with no fault, once `stop` fires.
std::optional<PlanFault> findTimingFault(const CellModel& cell, const Plan& plan, const StopCondition& stop);

}  // namespace ompl::bimanual::detail
