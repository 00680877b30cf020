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

/// Those of them that do not touch by design: at `home` and in nearly every configuration.
std::vector<std::pair<int, int>> selfPairs(const Arm& arm, const LinksTouch& touch);

}  // namespace ompl::bimanual::detail
