#pragma once

#include "ompl_bimanual/holds/HoldsAtPose.h"

namespace ompl::bimanual::detail {

enum class Confinement : std::uint8_t {
  NotShown,
  Pinned,  ///< In a small pocket, in which it can nowhere be tipped over or raised 30 mm.
  Penned,  ///< It can be raised there, but at no height be carried out: a frame that lies around an arm, say.
};

/// Whether any pair of grasps gets the object away from `pose`, judged without the planner or the certificate: it is
/// slid in steps of 10 mm and 0.03 rad to everywhere that it can be.
Confinement confinementOf(const Search& search, const Pose& pose);

}  // namespace ompl::bimanual::detail
