#pragma once

#include "ompl_bimanual/spaces/BimanualStateSpace.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Throws InputError unless the space is a BimanualStateSpace.
const BimanualStateSpace& spaceOf(const base::SpaceInformation& information);

/// The space of the chain that `state` is on: `given` itself if it is that, or else a new one in `cell`. Null unless
/// both grippers hold the object.
std::shared_ptr<const ClosedChainStateSpace> chainSpaceAt(const base::StateSpacePtr& given, const CellPtr& cell,
                                                          const Configuration& state);

/// The space's cell, with the validity checker, the motion validator and the state sampler that the user has set on
/// `information` for its hooks. `information` must outlive it.
CellPtr hookedCellOf(const base::SpaceInformation& information);

/// The space's motion, if it is also valid in `cell`, which is the space's own but for its hooks.
std::optional<Waypoints> validMotion(const BimanualStateSpace& space, const CellModel& cell, const Configuration& from,
                                     const Configuration& to);

/// Our planners use no projections, which take longer to set up than a straight transfer takes to plan.
template <typename Space>
class WithoutProjections final : public Space {
 public:
  using Space::Space;
  void setup() override {}
};

}  // namespace ompl::bimanual::detail
