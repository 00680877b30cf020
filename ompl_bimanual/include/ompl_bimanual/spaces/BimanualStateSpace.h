#pragma once

#include <ompl/base/SpaceInformation.h>
#include <ompl/base/StateSpace.h>

#include "ompl_bimanual/cell/Cell.h"

namespace ompl::bimanual {

/// SE(3) × arm × arm, with the two gripper openings as a fourth component of no weight.
///
/// The metric is the paper's, α(‖Δq1‖ + ‖Δq2‖) + (1 − α)(distance + w · angle), with α = 0.5 and w = 0.5 m/rad;
/// setSubspaceWeight() changes it. Interpolation is straight in joint space, as a simple controller moves.
class BimanualStateSpace : public base::CompoundStateSpace {
 public:
  explicit BimanualStateSpace(CellPtr cell);

  const CellPtr& cell() const { return cell_; }

  Configuration configuration(const base::State* state) const;
  /// Throws InputError if an arm has the wrong number of joints.
  void setConfiguration(base::State* state, const Configuration& configuration) const;

  /// Within limits and free of collisions, with the object at rest or else firmly held away from singularities.
  virtual bool isFeasible(const Configuration& configuration) const;

  /// The waypoints of the motion from a feasible state to another, if it is feasible throughout: a transit if the
  /// object rests, and otherwise a transfer, in which the chain must stay closed and the object in equilibrium.
  virtual std::optional<std::vector<Configuration>> motion(const Configuration& from, const Configuration& to) const;

  /// The default projection is the object's position.
  void registerProjections() override;

 private:
  CellPtr cell_;
};

/// Space information whose validity checker and motion validator apply `isFeasible` and `motion`.
///
/// The checker's clearance() is the least gap that leastGap() would find in the state, up to 0.25 m.
///
/// A validity checker or a motion validator that you set afterwards adds to the rules: our planners obey both. They
/// also draw the samples of their trees from a state sampler that you set.
base::SpaceInformationPtr makeSpaceInformation(const std::shared_ptr<BimanualStateSpace>& space);

}  // namespace ompl::bimanual
