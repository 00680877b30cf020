#pragma once

#include "ompl_bimanual/motion/chain/Transfer.h"

namespace ompl::bimanual::detail {

struct Cover {
  Transfers transfers;
  /// If the transfers stop short: the index of the last pose of the path that they reach.
  std::optional<std::size_t> stuckAt;
};

/// Covers a path in the plane by intervals, each followed with one pair of holds.
///
/// Each transfer goes as far as any pair can, which takes the fewest regrasps. An arm that can keep its hold keeps it.
Cover coverPath(const Search& search, ObjectPath path, HoldOptions options, std::span<const HoldPair> hints = {});

/// Some usable pair of holds on the object at `pose`, where it can rest: the test for being in a graspable set.
std::optional<HoldPair> findHoldsAtRest(const Search& search, const Pose& pose, std::span<const HoldPair> hints = {});
/// The same for any pose.
inline std::optional<HoldPair> findHolds(const Search& search, const Pose& pose, std::span<const HoldPair> hints = {}) {
  return search.cell.validator.canRest(pose) ? findHoldsAtRest(search, pose, hints) : std::nullopt;
}

/// Follows each of at most kMostReleases pairs to its pose. Returns a bit for each that findHolds() might give there.
BatchMask moveHolds(const Search& search, std::span<HoldPair> holds, std::span<const Pose> poses);

}  // namespace ompl::bimanual::detail
