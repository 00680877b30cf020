#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// Links that always come this near, as flush faces do, count as touching: planners could keep no margin between them.
constexpr double kFlushGap = 2e-4;

/// Do two of an arm's links touch, with all its links at these poses?
using LinksTouch = std::function<bool(int, int, const std::vector<Pose>&)>;

/// The pairs of an arm's links that could touch but must not, however they stand.
std::vector<std::pair<int, int>> unjoinedPairs(const Arm& arm);

/// `touch` is given the poses of all links.
bool touchNearlyAlways(const Arm& arm, const std::function<bool(const std::vector<Pose>&)>& touch);

/// Those of the unjoined pairs that do not touch by design: at `home` and in nearly every configuration.
std::vector<std::pair<int, int>> selfPairs(const Arm& arm, const LinksTouch& touch);

/// Does the SRDF of a robot with two arms list this link of the first, with that of the second?
inline bool isExemptBetween(const Arm& first, const Link& a, const Arm& second, const Link& b) {
  return first.sharesRobot && (first.exemptions.lists(a.name, b.name) || second.exemptions.lists(a.name, b.name));
}

}  // namespace ompl::bimanual::detail
