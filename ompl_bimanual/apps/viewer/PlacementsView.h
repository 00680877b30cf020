#pragma once

#include "ompl_bimanual/apps/viewer/Places.h"
#include "ompl_bimanual/certificate/Certificate.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Those of its components.
std::vector<Level> levelsOf(const Certificate& certificate);

/// The graspable sets and the placement graph: `Certificate` in web/data.d.ts.
Json certificateView(const CellModel& cell, const Places& places, const Certificate& certificate);

}  // namespace ompl::bimanual::detail
