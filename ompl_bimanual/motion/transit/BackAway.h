#pragma once

#include <optional>

#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// For arms that were stopped inside the margin of something: a valid state close by, on the straight way to which no
/// pair that is too near comes nearer, and no other gets too near. Nothing if `start` needs none, or none is found.
std::optional<Configuration> backAway(const CellModel& cell, const Configuration& start);

/// Is the state's only fault that something is nearer than it should be? Then a plan from it may still exist.
bool isOnlyTooNear(const CellModel& cell, const Configuration& state);

}  // namespace ompl::bimanual::detail
