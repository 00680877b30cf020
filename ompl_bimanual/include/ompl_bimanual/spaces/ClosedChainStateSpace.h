#pragma once

#include "ompl_bimanual/spaces/BimanualStateSpace.h"

namespace ompl::bimanual {

namespace detail {
class ClosedChain;
}

/// The configurations in which both grippers keep one grasp, each arm on one inverse-kinematics branch.
///
/// Samples and interpolated states lie on the closed chain, so OMPL's geometric planners work here unchanged. A state
/// that cannot be put on it, such as one midway through a singularity, is left open and is invalid.
class ClosedChainStateSpace : public BimanualStateSpace {
 public:
  /// Takes the grasp and the branches from `held`. Throws InputError unless both grippers hold the object there.
  ClosedChainStateSpace(CellPtr cell, const Configuration& held);

  /// Keeps the object's pose and moves the arms onto the chain. If they cannot get there, changes nothing.
  bool project(base::State* state) const;
  bool project(Configuration& configuration) const;

  /// The motion through states that are near the chain and near each other, such as a geodesic of one of OMPL's
  /// constrained spaces, if it is feasible throughout. Each is projected first. The first must be feasible.
  std::optional<std::vector<Configuration>> motionThrough(std::vector<Configuration> states) const;

  bool isFeasible(const Configuration& configuration) const override;
  /// Along interpolate(), with waypoints so close that straight joint lines between them keep the chain closed.
  std::optional<std::vector<Configuration>> motion(const Configuration& from, const Configuration& to) const override;

  /// The object's centre of mass moves straight while it turns steadily, and the arms follow.
  void interpolate(const base::State* from, const base::State* to, double t, base::State* state) const override;
  base::StateSamplerPtr allocDefaultStateSampler() const override;

  /// Leaves out the checks that assume interpolation at a steady speed, which no curved manifold has.
  void sanityChecks() const override;
  using BimanualStateSpace::sanityChecks;

  /// Not part of the stable interface.
  const detail::ClosedChain& chain() const { return *chain_; }

 private:
  /// The state a share `t` of the way, if it is on the chain and `headway * t` of the distance nearer to `to`.
  std::optional<Configuration> advance(const Configuration& from, const Configuration& to, double t,
                                       double headway) const;

  Configuration held_;
  std::shared_ptr<const detail::ClosedChain> chain_;
};

}  // namespace ompl::bimanual
