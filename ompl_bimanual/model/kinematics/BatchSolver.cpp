#include "ompl_bimanual/model/kinematics/BatchSolver.h"

namespace ompl::bimanual::detail {

void BatchSolver::solve(std::span<const Pose> tools, std::vector<Solution>& solutions) const {
  std::vector<InverseKinematics::Solution> own;
  for (int tool = 0; tool < std::ssize(tools); ++tool) {
    own.clear();
    solver_.solve(tools[tool], own);
    for (const auto& [q, branch] : own) solutions.push_back({tool, branch, q});
  }
}

BatchMask BatchSolver::follow(std::span<const Target> targets) const {
  BatchMask reached = 0;
  for (std::size_t i = 0; i < targets.size(); ++i)
    if (solver_.follow(targets[i].tool, targets[i].branch, *targets[i].q)) reached |= bitAt(i);
  return reached;
}

std::shared_ptr<const BatchSolver> batchSolverOf(const InverseKinematics& solver) {
  if (const auto* own = dynamic_cast<const BatchSolver*>(&solver)) return {std::shared_ptr<void>(), own};
  return std::make_shared<BatchSolver>(solver);
}

}  // namespace ompl::bimanual::detail
