#pragma once

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Where the object is shown if nothing else says: the most upright of the named placements, or between the arms.
Pose idlePose(const CellModel& cell);

/// The arms' kinematics and all the geometry: `Cell` in web/data.d.ts.
Json cellView(const CellModel& cell);

}  // namespace ompl::bimanual::detail
