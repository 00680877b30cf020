#pragma once

#include <span>

#include "ompl_bimanual/motion/holds/HoldsAtPose.h"

namespace ompl::bimanual::detail {

/// A pose near the root of a new patch that the patch should cover.
struct Probe {
  Pose pose;
  bool isCovered = false;  ///< By some other patch, which makes it a place for a hub.
};

/// Pairs of holds for a new patch, those that promise to cover the most probes first. There are at most 64 probes.
///
/// Each arm's hold gets a bit for each probe at which it works, and a pair's are the intersection. Pairs that reach
/// no covered probe come last.
std::vector<HoldPair> rankPairs(HoldsAtPose& holdsHere, int stance, std::span<const Probe> probes);

}  // namespace ompl::bimanual::detail
