#pragma once

#include "ompl_bimanual/motion/holds/HoldMode.h"

namespace ompl::bimanual::detail {

/// Waypoints that keep one mode: a segment of a plan, not yet timed.
struct Motion {
  HoldMode mode;
  Waypoints path;
};
/// Each begins where the one before it ends.
using Motions = std::vector<Motion>;

Motions reversed(Motions motions);
Waypoints pathOf(const Motions& motions);

/// The same path in the fewest motions.
///
/// Where two transfers meet, the object may be set down and taken out again by the same straight way. That part is cut
/// out. If the arms do not come back as they went, they let the object rest for an instant, as the rules ask.
Motions merged(const CellModel& cell, Motions motions);

/// For a path that comes with no modes: from OMPL, or from a file. There is at least one motion. An object that moves
/// with no grippers on it is in a transit, which no check accepts.
Motions motionsAlong(const CellModel& cell, const Waypoints& path);

}  // namespace ompl::bimanual::detail
