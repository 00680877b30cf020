#pragma once

#include "ompl_bimanual/model/kinematics/ToolLanes.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::base {
class Planner;
class SpaceInformation;
}  // namespace ompl::base

namespace ompl::bimanual::detail {

/// OMPL's, without its headers.
using PlannerAllocator = std::function<std::shared_ptr<base::Planner>(const std::shared_ptr<base::SpaceInformation>&)>;

/// No joint may move more than this between two poses of an object path; more means that the branch broke.
constexpr double kLargestJump = 0.7;

/// One arm on one grasp and branch.
struct Hold {
  int grasp = 0;  ///< Its index in the arm's grasp set.
  int branch = 0;
  Joints q;
  int stance = 0;  ///< Of the joints that both arms share. The holds of a pair have the same.
};
using HoldPair = std::array<Hold, 2>;

/// The same holds, with the arms as in `state`.
inline HoldPair movedTo(HoldPair holds, const Configuration& state) {
  for (int a = 0; a < 2; ++a) holds[a].q = state.arms[a];
  return holds;
}

/// A hold on the object at some pose.
struct HoldAt {
  Hold hold;
  const Pose* object = nullptr;
};

/// What every search for holds shares.
struct Search {
  const CellModel& cell;
  const GraspSet& grasps;
  StopCondition stop = never;

  /// In place of RRT-Connect.
  PlannerAllocator transitPlanner{};
  /// Holds that a transit failed to get to or from.
  std::array<std::vector<Hold>, 2> unreached{};
  /// The least tipping angle of a placement at which a route may let go of the object on its way.
  double landingAngle = 0;

  bool mayLandAt(const Pose& pose) const { return cell.resting.tippingAngle(pose) >= landingAngle; }

  /// stop(), for loops whose steps take less time than reading a clock: it asks only at every few.
  bool stopsAt(int step) const {
    constexpr int kBetweenStops = 32;
    return step % kBetweenStops == kBetweenStops - 1 && stop();
  }

  /// Adds the holds of the `blocked` arms to those, so that the next chosen are others.
  void blame(const HoldPair& holds, const std::array<bool, 2>& blocked) {
    for (int a = 0; a < 2; ++a)
      if (blocked[a]) unreached[a].push_back(holds[a]);
  }
  /// What a hold costs, in short moves, for being like those: on the same part of the object, or with the arm in much
  /// the same place.
  double penaltyOf(int arm, const Hold& hold) const;

  /// A state in which `arm` holds the object; the other arm is at home, for checks that ignore it.
  Configuration holding(int arm, const Hold& hold, const Pose& object) const;
  /// The tests that need no inverse kinematics: reach, and the open gripper against the supports.
  bool mayHold(int arm, int grasp, const Pose& object, const Vector3& shoulder) const;
  /// The same with the shared joints where the hold's stance has them.
  bool mayHold(int arm, const Hold& hold, const Pose& object) const {
    return mayHold(arm, hold.grasp, object, cell.arm(arm).shoulderAt(cell.stances.at(hold.stance, object)));
  }
  /// The second of those, for a hand that reaches `depth` below its tool's point.
  bool sinksIntoSupport(int arm, const Vector3& tool, double depth) const;
  /// Moves `hold` to the object at `object`, if its branch has a solution there.
  bool follow(int arm, Hold& hold, const Pose& object) const {
    return follow(arm, hold, object, cell.stances.at(hold.stance, object));
  }
  /// The same with the shared joints at these values, on their way between two of its stance's.
  bool follow(int arm, Hold& hold, const Pose& object, const Joints& shared) const;
  /// Is the arm regular, and valid alone?
  bool canHold(int arm, const Hold& hold, const Pose& object) const;
  /// Where the arm is once it has opened its gripper and backed off, if it can.
  std::optional<Joints> backedOff(int arm, const Hold& hold, const Pose& object) const;

  // The same for those holds of a batch that have a bit in `among`. Each returns the bits of those that pass.
  BatchMask follow(int arm, Batch<HoldAt>& holds, BatchMask among = ~BatchMask{0}) const;
  /// follow(), for those that are known to pass mayHold(), and have their shared joints there already.
  BatchMask solveFor(int arm, Batch<HoldAt>& holds, BatchMask among = ~BatchMask{0}) const;
  BatchMask canHold(int arm, const Batch<HoldAt>& holds, BatchMask among = ~BatchMask{0}) const;

  /// backedOff(), with no check for collisions.
  std::optional<Joints> retreated(int arm, const Hold& hold, const Pose& object) const;
};

/// The index of the one among `grasps` that an arm has in a state.
std::optional<int> graspOf(const Robot& robot, int arm, const std::vector<Grasp>& grasps, const Configuration& state);

/// The holds of a state that comes with no mode, if both grippers are on grasps of the search's set.
std::optional<HoldPair> holdsOf(const Search& search, const Configuration& state);

/// The branch that `q` is on.
int branchOf(const Robot& robot, int arm, const Joints& q);

}  // namespace ompl::bimanual::detail
