#pragma once

#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/planning/planners/LocalPlanners.h"

namespace ompl::bimanual::detail {

// Each of these chooses the holds for one transfer, from where the object rests to another resting pose.

/// The states of one of the straightTransfers(), which are free. What lies between them is not checked.
std::optional<Transfer> candidateTransfer(HoldsAtPose& from, const Pose& to, HoldOptions options, bool tipping);

/// Holds that pass as a candidate, with the motion that the local planners find for them.
std::optional<Transfer> straightTransfer(const LocalPlanners& planners, HoldsAtPose& from, const Pose& to,
                                         HoldOptions options, bool tipping, const SearchBudget& budget, Random& random);

/// Holds that are available at both ends, with a whole search for the way between.
std::optional<Transfer> searchedTransfer(const LocalPlanners& planners, HoldsAtPose& from, const Pose& to,
                                         HoldOptions options, const SearchBudget& budget, Random& random);

/// Other holds at each end, with a flip that regrasps between them. Nothing unless the scene allows that.
std::optional<Transfer> regraspingTransfer(const LocalPlanners& planners, HoldsAtPose& from, const Pose& to,
                                           const HoldOptions& options, const SearchBudget& budget, Random& random);

}  // namespace ompl::bimanual::detail
