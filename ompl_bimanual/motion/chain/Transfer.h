#pragma once

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/holds/HoldsAlongPath.h"

namespace ompl::bimanual::detail {

/// One transfer. Both arms can let go and back off at both of its ends.
struct Transfer {
  Waypoints motion;
  std::optional<HoldPair> holds;  ///< At the end of the motion; unknown for a stored transfer.
};
using Transfers = std::vector<Transfer>;

Transfers reversed(Transfers transfers);

/// A pair of holds that takes the object along `path`, which begins at the first pose and is free for the object.
///
/// Each arm is judged alone, cheapest first; only the pairs that are picked get the tests that need both.
std::optional<Transfer> findTransfer(HoldsAtPose& holdsHere, const ObjectPath& path, const HoldOptions& options);

ClosedChain chainOf(const Search& search, const HoldPair& holds);

constexpr std::size_t kMostReleases = kBatchLimit / 2;
/// Can both arms open and back off from these holds at once, within their limits as they are now wound?
/// There is a bit for each of at most kMostReleases.
BatchMask canLetGo(const Search& search, std::span<const HoldPair> holds, std::span<const Pose> objects);
inline bool canLetGo(const Search& search, const HoldPair& holds, const Pose& object) {
  return canLetGo(search, std::span(&holds, 1), std::span(&object, 1)) != 0;
}

/// The pool that gets short plans in good time with this cell's solvers.
int queryPool(const Robot& robot);

}  // namespace ompl::bimanual::detail
