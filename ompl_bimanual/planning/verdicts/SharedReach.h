#pragma once

#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Is it proved that, wherever the shared joints stand, the object is out of some arm's reach? That counts their whole
/// travel, whether or not the scene lets them move.
bool isBeyondTravel(const CellModel& cell, const Pose& object);

/// For an end that the arms cannot take hold at: what to say of shared joints that are held. Empty if there are none.
std::string heldJointsRemedy(const CellModel& cell);

}  // namespace ompl::bimanual::detail
