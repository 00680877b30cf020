#pragma once

#include <ompl/base/SpaceInformation.h>

#include "ompl_bimanual/chain/Transfer.h"

namespace ompl::bimanual::detail {

/// Chooses the grasps for one transfer from a station to a resting pose, along one of the straightTransfers().
std::optional<Transfer> straightTransfer(HoldsAtPose& from, const Pose& to, const HoldOptions& options, bool tipping);

/// Picks grasps that are available at both ends, and has CCPlanner find the way between.
std::optional<Transfer> plannedTransfer(const base::SpaceInformationPtr& information, HoldsAtPose& from, const Pose& to,
                                        HoldOptions options, unsigned iterations, Random& random);

}  // namespace ompl::bimanual::detail
