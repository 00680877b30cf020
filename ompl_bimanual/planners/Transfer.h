#pragma once

#include <ompl/base/SpaceInformation.h>

#include "ompl_bimanual/cell/HoldSearch.h"

namespace ompl::bimanual::detail {

/// Chooses the grasps for one transfer from a station to a resting pose, along one of the straightTransfers().
std::optional<Leg> straightTransfer(Station& from, const Pose& to, const LegOptions& options, bool tipping);

/// Picks grasps that are available at both ends, and has CCPlanner find the way between.
std::optional<Leg> plannedTransfer(const base::SpaceInformationPtr& information, Station& from, const Pose& to,
                                   LegOptions options, unsigned iterations, Random& random);

}  // namespace ompl::bimanual::detail
