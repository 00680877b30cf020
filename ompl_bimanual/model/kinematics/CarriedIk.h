#pragma once

#include "ompl_bimanual/model/kinematics/BatchSolver.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

// Inverse kinematics for an arm whose shared joints move. They are an outer variable, which no solver changes: a
// target is carried back to where it would be with them at `home`, and solved for the arm as it stands there.

/// solve() has the shared joints at `home`, and follow() has them as `q` begins.
class CarriedIk final : public InverseKinematics {
 public:
  /// `atHome` is a solver for the twin of `arm`.
  CarriedIk(const Arm& arm, std::shared_ptr<const InverseKinematics> atHome) : arm_(arm), atHome_(std::move(atHome)) {}

  void solve(const Pose& tool, std::vector<Solution>& solutions) const override { atHome_->solve(tool, solutions); }
  bool follow(const Pose& tool, int branch, Joints& q) const override;
  bool isExhaustive() const override { return atHome_->isExhaustive(); }
  std::string name() const override { return atHome_->name(); }

  /// The same for batches. This must outlive the result.
  std::unique_ptr<const BatchSolver> batchSolver() const;

 private:
  const Arm& arm_;
  std::shared_ptr<const InverseKinematics> atHome_;
};

}  // namespace ompl::bimanual::detail
