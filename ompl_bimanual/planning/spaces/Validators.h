#pragma once

#include "ompl_bimanual/spaces/BimanualStateSpace.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/validity/StateFilter.h"

namespace ompl::bimanual::detail {

/// Throws InputError unless the space is a BimanualStateSpace.
const BimanualStateSpace& spaceOf(const base::SpaceInformation& information);

/// The space of the chain that `state` is on: `space` itself if it is that. Null unless both grippers hold the object.
std::shared_ptr<const ClosedChainStateSpace> chainSpaceAt(const base::StateSpacePtr& space, const Configuration& state);

/// The validity checker, the motion validator and the state sampler of `information`, as far as the user set them. It
/// also keeps an arm that is too weak for some postures out of them.
StateFilter userFilterOf(const base::SpaceInformation& information);
/// Has another space information of the same cell keep a filter, as if the user had set it there.
void setFilter(const base::SpaceInformationPtr& information, const StateFilter& filter);

/// The space's motion, if the user's filter passes it too. This is what the motion validator judges.
std::optional<Waypoints> validMotion(const BimanualStateSpace& space, const StateFilter& filter,
                                     const Configuration& from, const Configuration& to);

/// Our planners use no projections, which take longer to set up than a straight transfer takes to plan.
template <typename Space>
class WithoutProjections final : public Space {
 public:
  using Space::Space;
  void setup() override {}
};

}  // namespace ompl::bimanual::detail
