#pragma once

#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/model/bodies/Bodies.h"
#include "ompl_bimanual/model/kinematics/BatchSolver.h"
#include "ompl_bimanual/model/robot/Pace.h"

namespace ompl::bimanual::detail {

/// Both arms, with all that follows from them alone.
class Robot {
 public:
  /// The arms must outlive this.
  Robot(const Arms& arms, const CellOptions& options);

  const Arm& arm(int index) const { return bodies[index].arm(); }
  /// The same as its solver sees it, with any shared joints held at `home`.
  const Arm& heldArm(int index) const { return *held_[index]; }
  /// Those that move both arms. Each arm's values begin with them.
  int sharedJoints() const { return arm(0).sharedJoints; }
  const InverseKinematics& solver(int index) const { return *solvers_[index]; }
  const BatchSolver& batchSolver(int index) const { return *batchSolvers_[index]; }
  /// Appends the solutions for `tool` that have the shared joints as `q` begins.
  void solve(int index, const Pose& tool, const Joints& q, std::vector<InverseKinematics::Solution>& solutions) const;
  /// Closed-form solvers take a microsecond where others take tens, so searches can afford to look at more.
  bool hasQuickSolvers() const { return solver(0).isExhaustive() && solver(1).isExhaustive(); }
  bool limitsLoad() const { return arm(0).limitsLoad() || arm(1).limitsLoad(); }
  bool agreesOnShared(const Configuration& state) const {
    return (state.arms[0].head(sharedJoints()) - state.arms[1].head(sharedJoints())).isZero(1e-7);
  }
  /// That, and both arms' limits.
  bool withinLimits(const Configuration& state) const {
    return arm(0).withinLimits(state.arms[0]) && arm(1).withinLimits(state.arms[1]) && agreesOnShared(state);
  }
  /// Does the arms' weight take most of some joint's effort anywhere?
  bool mayDroop() const { return arm(0).mayDroop || arm(1).mayDroop || sharedMayDroop_; }
  /// Names a joint that could not keep its arm up; empty if there is none.
  std::string droop(const Configuration& state) const;
  double shortMoveSeconds() const { return std::max(paces[0].shortMoveSeconds(), paces[1].shortMoveSeconds()); }

  /// With open grippers, and the object at `object`.
  Configuration home(const Pose& object) const {
    return {object, {arm(0).home, arm(1).home}, {arm(0).command.open, arm(1).command.open}};
  }
  /// The shorter arm's reach: the length by which steps and lifts are scaled.
  double reach() const { return std::min(arm(0).reach.radius, arm(1).reach.radius); }
  /// How far an arm's shoulder can be from a point that its pads touch.
  double touchRange(int index) const { return touchRanges_[index]; }

  const RobotBodies bodies;
  const std::array<Pace, 2> paces;

 private:
  Arms held_;
  bool sharedMayDroop_;
  std::array<std::shared_ptr<const InverseKinematics>, 2> solvers_;
  std::array<std::shared_ptr<const BatchSolver>, 2> batchSolvers_;
  std::array<double, 2> touchRanges_;
};

}  // namespace ompl::bimanual::detail
