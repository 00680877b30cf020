#pragma once

#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/cell/Pace.h"
#include "ompl_bimanual/collision/Bodies.h"
#include "ompl_bimanual/robot/BatchSolver.h"

namespace ompl::bimanual::detail {

/// Both arms, with all that follows from them alone.
class Robot {
 public:
  /// The arms must outlive this.
  Robot(const Arms& arms, const CellOptions& options);

  const Arm& arm(int index) const { return bodies[index].arm(); }
  const InverseKinematics& solver(int index) const { return *solvers_[index]; }
  const BatchSolver& batchSolver(int index) const { return *batchSolvers_[index]; }
  /// Closed-form solvers take a microsecond where others take tens, so searches can afford to look at more.
  bool hasQuickSolvers() const { return solver(0).isExhaustive() && solver(1).isExhaustive(); }
  bool limitsLoad() const { return arm(0).limitsLoad() || arm(1).limitsLoad(); }
  /// Names a joint that could not keep its arm up; empty if there is none.
  std::string droop(const Configuration& state) const;
  double shortMoveSeconds() const { return std::max(paces[0].shortMoveSeconds(), paces[1].shortMoveSeconds()); }

  /// With open grippers, and the object at `object`.
  Configuration home(const Pose& object) const {
    return {object, {arm(0).home, arm(1).home}, {arm(0).gripper.open, arm(1).gripper.open}};
  }
  /// The shorter arm's reach: the length by which steps and lifts are scaled.
  double reach() const { return std::min(arm(0).reach.radius, arm(1).reach.radius); }
  /// How far an arm's shoulder can be from a point that its pads touch.
  double touchRange(int index) const { return touchRanges_[index]; }

  const RobotBodies bodies;
  const std::array<Pace, 2> paces;

 private:
  std::array<std::shared_ptr<const InverseKinematics>, 2> solvers_;
  std::array<std::unique_ptr<const BatchSolver>, 2> batchSolvers_;
  std::array<double, 2> touchRanges_;
};

}  // namespace ompl::bimanual::detail
