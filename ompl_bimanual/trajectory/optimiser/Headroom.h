#pragma once

#include <vector>

#include "ompl_bimanual/validity/CellModel.h"
#include "ompl_bimanual/validity/equilibrium/QuasiStaticCheck.h"

namespace ompl::bimanual::detail {

/// How high the object is to pass over the supports, at one vertex of a carry.
struct Headroom {
  double floor = 0;   ///< The top of the highest support under it, and over that the scene's `lift`.
  double wanted = 0;  ///< The height over that; 0 if there is nothing to keep above.
};

/// The vertices of a carry that must stay where they are: its ends, those on the straight ways of `lift` and of nests,
/// and those at which a support must help to bear the object.
std::vector<bool> fixedVerticesOf(const CellModel& cell, const Waypoints& states, QuasiStaticCheck& statics);

/// The wanted height rises with the way from the nearest fixed vertex, so that the object never scrapes along.
std::vector<Headroom> headroomsOf(const CellModel& cell, const Waypoints& states, const std::vector<bool>& fixed);

}  // namespace ompl::bimanual::detail
