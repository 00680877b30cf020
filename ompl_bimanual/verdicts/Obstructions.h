#pragma once

#include "ompl_bimanual/cell/CellModel.h"

namespace ompl::bimanual::detail {

// Reasons, for a person to check, why the object cannot be moved by any grasp at all. Nothing means only that the
// bound does not show it.

std::optional<std::string> whyNoGraspFits(const CellModel& cell);
std::optional<std::string> whyOutOfReach(const CellModel& cell, const Pose& object);
/// To tip or lift from where it rests; with `maySlide`, to drag as well.
std::optional<std::string> whyTooHeavy(const CellModel& cell, const Pose& object, bool maySlide);

}  // namespace ompl::bimanual::detail
