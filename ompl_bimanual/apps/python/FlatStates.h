#pragma once

#include <ompl/base/ScopedState.h>

#include "ompl_bimanual/apps/python/Numbers.h"
#include "ompl_bimanual/spaces/BimanualStateSpace.h"

namespace ompl::bimanual::python {

/// Python's `StateSpace`: a BimanualStateSpace whose states are vectors. They hold the object's position and its
/// quaternion (x, y, z, w), each arm's joint values, and the two grippers' values.
class FlatStates {
 public:
  explicit FlatStates(const CellPtr& cell)
      : space_(std::make_shared<BimanualStateSpace>(cell)), information_(makeSpaceInformation(space_)) {}

  const CellPtr& cell() const { return space_->cell(); }
  const base::SpaceInformationPtr& information() const { return information_; }
  std::size_t size() const { return space_->getValueLocations().size(); }

  /// The quaternion may have any length but 0, since a vector space draws and blends it as four numbers.
  base::ScopedState<> stateOf(const Numbers::Row& values) const {
    std::vector<double> reals(values.begin(), values.end());
    Eigen::Map<Eigen::Vector4d> turn(&reals[3]);
    if (!std::isnormal(turn.squaredNorm()))
      detail::reject("the state's quaternion has no length; give one of length 1");
    turn.normalize();
    base::ScopedState<> state(space_);
    state = reals;
    return state;
  }
  base::ScopedState<> stateOf(const Numbers& values) const { return stateOf(values.vector(size())); }

  Configuration configurationOf(const base::State* state) const { return space_->configuration(state); }
  Configuration configurationOf(const Numbers& values) const { return configurationOf(stateOf(values).get()); }

  Array vectorOf(const Configuration& configuration) const { return arrayOf(realsOf({&configuration, 1}), {size()}); }
  Array rowsOf(std::span<const Configuration> path) const { return arrayOf(realsOf(path), {path.size(), size()}); }

 private:
  std::vector<double> realsOf(std::span<const Configuration> path) const {
    std::vector<double> all;
    base::ScopedState<> state(space_);
    for (const Configuration& configuration : path) {
      space_->setConfiguration(state.get(), configuration);
      std::ranges::copy(state.reals(), std::back_inserter(all));
    }
    return all;
  }

  std::shared_ptr<BimanualStateSpace> space_;
  base::SpaceInformationPtr information_;
};

}  // namespace ompl::bimanual::python
