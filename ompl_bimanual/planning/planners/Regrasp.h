#pragma once

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/holds/SearchBudget.h"

namespace ompl::bimanual::detail {

// Type B motions that stop on the way, in the air or on an edge, while one gripper or each in turn takes a new hold:
//
//     from ===== first holds ===== stop : regrasps : stop ===== second holds ===== to

/// The two ends of such a motion from `from` to `to`, on holds for which it is likely to be found.
std::optional<std::array<Configuration, 2>> sketchRegrasp(HoldsAtPose& from, const Pose& to,
                                                          const HoldOptions& options);

/// Between two states in which both grippers hold the object. `search` needs no grasps.
std::optional<Waypoints> planRegrasp(const Search& search, const Configuration& from, const Configuration& to,
                                     const SearchBudget& budget, Random& random);

/// Is this a valid Type B motion as it stands, with or without regrasps? For one that was found elsewhere.
bool isValidTypeB(const Search& search, const Waypoints& motion);

}  // namespace ompl::bimanual::detail
