#include "ompl_bimanual/model/kinematics/CarriedIk.h"

namespace ompl::bimanual::detail {
namespace {

/// Puts the shared joints of `q` at home, and returns where `tool` then is.
Pose carryHome(const Arm& arm, const Pose& tool, Joints& q) {
  Pose carried = relative(arm.carriage(q), tool);
  q.head(arm.sharedJoints) = arm.home.head(arm.sharedJoints);
  return carried;
}

class CarriedBatch final : public BatchSolver {
 public:
  CarriedBatch(const Arm& arm, const InverseKinematics& atHome)
      : BatchSolver(atHome), arm_(arm), atHome_(batchSolverOf(atHome)) {}

  int width() const override { return atHome_->width(); }
  void solve(std::span<const Pose> tools, std::vector<Solution>& solutions) const override {
    atHome_->solve(tools, solutions);
  }

  BatchMask follow(std::span<const Target> targets) const override {
    Batch<Target> carried;
    Batch<Joints> shared;
    for (const auto& [tool, branch, q] : targets) {
      shared.emplace_back(q->head(arm_.sharedJoints));
      carried.push_back({carryHome(arm_, tool, *q), branch, q});
    }
    const BatchMask reached = atHome_->follow(spanOf(carried));
    for (std::size_t i = 0; i < targets.size(); ++i) targets[i].q->head(arm_.sharedJoints) = shared[i];
    return reached;
  }

 private:
  const Arm& arm_;
  std::shared_ptr<const BatchSolver> atHome_;
};

}  // namespace

bool CarriedIk::follow(const Pose& tool, int branch, Joints& q) const {
  const Joints shared = q.head(arm_.sharedJoints);
  const bool reached = atHome_->follow(carryHome(arm_, tool, q), branch, q);
  q.head(arm_.sharedJoints) = shared;
  return reached;
}

std::unique_ptr<const BatchSolver> CarriedIk::batchSolver() const {
  return std::make_unique<CarriedBatch>(arm_, *atHome_);
}

}  // namespace ompl::bimanual::detail
