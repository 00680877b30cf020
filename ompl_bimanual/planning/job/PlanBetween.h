#pragma once

#include "ompl_bimanual/manipulation/Query.h"

namespace ompl::bimanual::detail {

/// A transit between two states, of which either may hold the object.
Answer planBetween(const CellPtr& cell, const Configuration& from, const Configuration& to, double effort,
                   const WorkOptions& options);

}  // namespace ompl::bimanual::detail
