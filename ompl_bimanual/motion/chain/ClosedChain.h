#pragma once

#include "ompl_bimanual/motion/holds/Hold.h"
#include "ompl_bimanual/validity/StateFilter.h"
#include "ompl_bimanual/validity/equilibrium/QuasiStaticCheck.h"

namespace ompl::bimanual::detail {

/// Both arms on one pair of grasps and branches: the manifold on which a transfer moves.
class ClosedChain {
 public:
  ClosedChain(const CellModel& cell, const std::array<Grasp, 2>& grasps, std::array<int, 2> branches);

  /// The chain that `state` is on, if both grippers hold the object there.
  static std::optional<ClosedChain> at(const CellModel& cell, const Configuration& state);

  const CellModel& cell() const { return *cell_; }
  const Grasp& grasp(int arm) const { return grasps_[arm]; }

  /// Moves the arms' own joints, from near the manifold, to where they hold the object. Says nothing of limits or
  /// collisions.
  bool project(Configuration& state) const;
  /// The same for at most kBatchLimit states, with a bit for each.
  BatchMask project(std::span<Configuration> states) const;
  /// How far the grippers are from their grasps, as a share of what a plan allows.
  double slip(const Configuration& state) const;
  /// Within the joint limits, and clear of singularities.
  bool isRegular(const Configuration& state) const;
  /// The same for at most kBatchLimit states, with a bit for each.
  BatchMask whichAreRegular(std::span<const Configuration> states) const;
  bool allAreRegular(std::span<const Configuration> states) const;
  /// Projects any number of states. Are all then regular?
  bool projectAll(std::span<Configuration> states) const;
  /// Do the grippers have this chain's grasps?
  bool isClosed(const Configuration& state) const;
  /// Closed, and on this chain's branches.
  bool contains(const Configuration& state) const;
  /// Closed, regular, free and in equilibrium.
  bool isFeasible(const Configuration& state) const;

  /// The states at which the arms follow the object from `from` straight to `to`. With `aim`, which is a state at
  /// `to`, spare joints drift towards it, and the arms must arrive there. Shared joints go steadily to it, or
  /// else to where their stance has them.
  std::optional<Waypoints> track(const Configuration& from, const Pose& to, const Configuration* aim = nullptr) const;
  /// The same along given poses, of which the first is where `from` has the object.
  std::optional<Waypoints> track(const Configuration& from, const std::vector<Pose>& poses,
                                 const Configuration* aim) const;
  /// The same with no aim but for the shared joints.
  std::optional<Waypoints> trackWithShared(const Configuration& from, const std::vector<Pose>& poses,
                                           const Joints& shared) const {
    return track(from, poses, nullptr, shared);
  }

  /// Turns states that are on the manifold and near each other into a motion that a robot may run: so dense that
  /// straight joint lines keep the chain closed, and checked throughout. The first state is taken on trust.
  std::optional<Waypoints> realise(const Waypoints& states, const StateFilter& filter,
                                   const StopCondition& stop = never) const;

  /// The same with this chain's `statics`, which many motions may share.
  std::optional<Waypoints> realise(const Waypoints& states, QuasiStaticCheck& statics, const StateFilter& filter,
                                   const StopCondition& stop) const;
  /// The waypoints of realise(), with no check for collisions or equilibrium.
  std::optional<Waypoints> densified(const Waypoints& states) const;

  /// Most motions that collide do so at one of their few tracked states, which is cheap to see.
  bool statesAreFree(const Waypoints& states) const;
  /// track(), and then realise().
  std::optional<Waypoints> follow(const Configuration& from, const std::vector<Pose>& poses, const Configuration* aim,
                                  const StateFilter& filter, const StopCondition& stop = never) const;

  /// Is the straight joint line a valid transfer as it stands?
  bool allowsLine(const Configuration& from, const Configuration& to) const;
  /// The same of every line of a motion, for one that was found elsewhere.
  bool allows(const Waypoints& motion, const StateFilter& filter) const;
  /// All of that but collisions, after the first waypoint, with this chain's `statics`.
  bool holdsAlong(std::span<const Configuration> motion, QuasiStaticCheck& statics) const;

 private:
  std::optional<Waypoints> track(const Configuration& from, const std::vector<Pose>& poses, const Configuration* aim,
                                 const Joints& shared) const;
  bool keepsRules(std::span<const Configuration> motion) const;
  std::vector<double> slips(std::span<const Configuration> states) const;

  const CellModel* cell_;
  std::array<Grasp, 2> grasps_;
  std::array<int, 2> branches_;
};

/// ClosedChain::at() for a state from the user. Throws InputError if there is none.
ClosedChain requireChain(const CellModel& cell, const Configuration& held);

}  // namespace ompl::bimanual::detail
