#pragma once

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/util/JsonField.h"

namespace ompl::bimanual::detail {

/// The arms' kinematics and all the geometry: `Cell` in web/data.d.ts.
Json cellView(const CellModel& cell);

}  // namespace ompl::bimanual::detail
