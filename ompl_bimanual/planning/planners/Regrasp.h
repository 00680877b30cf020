#pragma once

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/motion/chain/Motion.h"
#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/holds/SearchBudget.h"

namespace ompl::bimanual::detail {

// Type B motions that stop on the way, in the air or on an edge, while one gripper or each in turn takes a new hold:
//
//     from ===== first holds ===== stop : regrasps : stop ===== second holds ===== to

/// The two ends of such a motion from `from` to `to`, on holds for which it is likely to be found.
std::optional<std::array<Configuration, 2>> regraspEnds(HoldsAtPose& from, const Pose& to, const HoldOptions& options);

/// Between two states in which both grippers hold the object. `search` needs no grasps.
std::optional<Waypoints> planRegrasp(const Search& search, const Configuration& from, const Configuration& to,
                                     const SearchBudget& budget, Random& random);

/// The transfers and regrasps of a Type B path that was found elsewhere. Empty unless it is valid as it stands.
Motions checkedTypeB(const CellModel& cell, const Waypoints& path);
inline bool isValidTypeB(const Search& search, const Waypoints& path) {
  return !checkedTypeB(search.cell, path).empty();
}

}  // namespace ompl::bimanual::detail
