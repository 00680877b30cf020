#pragma once

#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// The cell with its raw scans as the plan's first state finds them. Null if it has none, or the plan has no state.
inline CellPtr cellAtStartOf(const Cell& cell, const Plan& plan) {
  if (rawScansOf(cell.scene()).empty() || plan.segments.empty() || plan.segments.front().waypoints.empty())
    return nullptr;
  return cell.startingAt(plan.segments.front().waypoints.front().configuration);
}

}  // namespace ompl::bimanual::detail
