#pragma once

#include "ompl_bimanual/cell/CellModel.h"
#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/util/JsonField.h"
#include "ompl_bimanual/viewer/Places.h"

namespace ompl::bimanual::detail {

/// Those of its components.
std::vector<Level> levelsOf(const Certificate& certificate);

/// The graspable sets and the placement graph: `Certificate` in web/data.d.ts.
Json certificateView(const CellModel& cell, const Places& places, const Certificate& certificate);

}  // namespace ompl::bimanual::detail
