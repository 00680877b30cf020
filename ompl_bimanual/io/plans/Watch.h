#pragma once

#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/io/plans/ExportNames.h"

namespace ompl::bimanual::detail {

// What a sender needs in order to compare a robot with the plan; docs/robots.md gives the keys.

/// Each arm's frames from the world to its tool.
Json chainsJson(const CellModel& cell, const ExportNames& names);

/// Both grippers, as they are in this state.
Json handsJson(const CellModel& cell, const ExportNames& names, const Configuration& state);

}  // namespace ompl::bimanual::detail
