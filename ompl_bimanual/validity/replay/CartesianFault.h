#pragma once

#include <optional>
#include <string>

#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/replay/Curve.h"

namespace ompl::bimanual::detail {

/// Judges how fast the tools move from one waypoint to a later one, and with `isCarried` how hard the object is
/// accelerated. Accelerations are judged only on a curve of some `degree`. The limits count at `scale` of full speed.
/// Empty if there is no fault.
std::string cartesianFault(const CellModel& cell, const Waypoint& from, const Waypoint& to,
                           std::optional<Curve::Degree> degree, bool isCarried, double scale);

}  // namespace ompl::bimanual::detail
