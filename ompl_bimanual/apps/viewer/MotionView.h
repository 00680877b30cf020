#pragma once

#include "ompl_bimanual/apps/viewer/Places.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/model/scene/Waypoints.h"
#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// `State` in web/data.d.ts.
Json stateView(const Configuration& state);

/// Those at the ends of its segments. The plan must be playable, here and below.
std::vector<Level> levelsOf(const CellModel& cell, const Plan& plan);

/// A list of `Segment`s of web/data.d.ts. `start` is added to their times.
Json planView(const CellModel& cell, const Places& places, const Plan& plan, double start = 0);

/// A certificate's transfer, which has no times, as one `Segment` at a pace that is easy to follow.
Json storedMotionView(const CellModel& cell, const Places& places, const Waypoints& motion,
                      const std::array<Level, 2>& levels);

}  // namespace ompl::bimanual::detail
