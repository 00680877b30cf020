#pragma once

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/util/JsonField.h"

namespace ompl::bimanual::detail {

/// A list of `PlacementClass`es of web/data.d.ts.
Json classesView(const CellModel& cell);

/// The graspable sets and the placement graph: `Certificate` in web/data.d.ts.
Json certificateView(const CellModel& cell, const Certificate& certificate);

}  // namespace ompl::bimanual::detail
