#pragma once

#include "ompl_bimanual/motion/holds/HoldMode.h"
#include "ompl_bimanual/validity/TransferValidator.h"

namespace ompl::bimanual::detail {

/// Both arms on one pair of grasps and branches: the manifold on which a transfer moves.
class ClosedChain {
 public:
  ClosedChain(const CellModel& cell, GraspPair grasps, std::array<int, 2> branches);

  /// The chain that `state` is on, if both grippers hold the object there.
  static std::optional<ClosedChain> at(const CellModel& cell, const Configuration& state) {
    return of(cell, HoldMode::at(cell, state));
  }
  /// Nothing unless both arms hold.
  static std::optional<ClosedChain> of(const CellModel& cell, const HoldMode& mode);
  HoldMode mode() const { return {{HoldMode::OfArm{grasps_[0], branches_[0]}, {{grasps_[1], branches_[1]}}}}; }

  /// The same chain in a variant of its cell.
  ClosedChain in(const CellModel& cell) const { return {cell, grasps_, branches_}; }

  const CellModel& cell() const { return *cell_; }
  const Grasp& grasp(int arm) const { return grasps_[arm]; }
  /// The judge of motions on this chain.
  TransferValidator validator(double reserve = kWeightReserve) const { return {*cell_, grasps_, reserve}; }

  /// Moves the arms' own joints, from near the manifold, to where they hold the object. Says nothing of limits or
  /// collisions.
  bool project(Configuration& state) const;
  /// The same for at most kBatchLimit states, with a bit for each.
  BatchMask project(std::span<Configuration> states) const;
  /// Within the joint limits, and clear of singularities.
  bool isRegular(const Configuration& state) const { return cell_->validator.isRegular(state); }
  /// Projects any number of states. Are all then regular?
  bool projectAll(std::span<Configuration> states) const;
  /// Do the grippers have this chain's grasps?
  bool isClosed(const Configuration& state) const { return isClosedOn(cell_->robot, grasps_, state); }
  /// Closed, and on this chain's branches.
  bool contains(const Configuration& state) const;
  /// The paper's word for a valid state: closed, regular, free and in equilibrium.
  bool isFeasible(const Configuration& state) const { return validator(1).isValid(state); }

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
  std::optional<Waypoints> realise(const Waypoints& states, const StopCondition& stop = never) const;
  /// The same with this chain's validator(), which many motions may share.
  std::optional<Waypoints> realise(const Waypoints& states, TransferValidator& judge,
                                   const StopCondition& stop = never) const;
  /// The waypoints of realise(), with no check for collisions or equilibrium.
  std::optional<Waypoints> densified(const Waypoints& states) const;

  /// Most motions that are not valid fail at one of their few tracked states, which is cheap to see.
  bool statesAreValid(const Waypoints& states) const;
  /// track(), and then realise().
  std::optional<Waypoints> follow(const Configuration& from, const std::vector<Pose>& poses, const Configuration* aim,
                                  const StopCondition& stop = never) const;
  /// Is this a valid transfer as it stands? For a motion that was found elsewhere.
  bool allows(std::span<const Configuration> motion) const {
    return isClosed(motion.front()) && isRegular(motion.front()) && validator(1).isValidPath(motion, 0);
  }

 private:
  std::optional<Waypoints> track(const Configuration& from, const std::vector<Pose>& poses, const Configuration* aim,
                                 const Joints& shared) const;

  const CellModel* cell_;
  GraspPair grasps_;
  std::array<int, 2> branches_;
};

/// ClosedChain::at() for a state from the user. Throws InputError if there is none.
ClosedChain requireChain(const CellModel& cell, const Configuration& held);

}  // namespace ompl::bimanual::detail
