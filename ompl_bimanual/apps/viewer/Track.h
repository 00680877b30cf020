#pragma once

#include <span>

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// `Track` in web/data.d.ts: every waypoint, in a tenth of the bytes that JSON would take. Joints are kept to 1e-5,
/// and the object to 1e-6. There must be a waypoint. `start` is added to the times.
Json trackView(std::span<const Waypoint> waypoints, double start = 0);

}  // namespace ompl::bimanual::detail
