#pragma once

#include "ompl_bimanual/motion/holds/Hold.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// Which arms hold the object, and how: the constraint that a motion keeps, or that a state is under.
struct HoldMode {
  /// One gripper on the object, with its arm on one branch of its inverse kinematics.
  struct OfArm {
    Grasp grasp;
    int branch = 0;
    /// Where the grasp stands in the set that it was chosen from, if it was.
    std::optional<int> index{};
  };

  static HoldMode of(const GraspSet& grasps, const HoldPair& holds);
  /// Measured on the geometry. This is for a state that comes with no mode: from OMPL, a user or a file.
  static HoldMode at(const CellModel& cell, const Configuration& state);

  /// A transit if no arm holds, a transfer if both do, and else a regrasp by the other.
  Segment::Kind kind() const {
    if (arms[0] && arms[1]) return Segment::Kind::Transfer;
    return arms[0] || arms[1] ? Segment::Kind::Regrasp : Segment::Kind::Transit;
  }
  bool isTransfer() const { return kind() == Segment::Kind::Transfer; }
  /// The first arm that holds; 0 if none does.
  int holding() const { return !arms[0] && arms[1] ? 1 : 0; }

  /// For a motion that is to be run: the same with its grasps measured, since a listed one may come from a file.
  HoldMode measuredAt(const CellModel& cell, const Configuration& state) const;
  /// The holds of a state in this mode, if both its grasps were chosen from the search's set.
  std::optional<HoldPair> holdsAt(const Search& search, const Configuration& state) const;

  std::array<std::optional<OfArm>, 2> arms{};
};

}  // namespace ompl::bimanual::detail
