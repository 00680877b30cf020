#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/holds/JointSpan.h"

namespace ompl::bimanual {

// Declared in cell/, which is below the search for holds that it needs.
std::optional<Configuration> Cell::grasp(const Pose& object) const {
  using namespace detail;
  const Configuration start = home(object);
  if (!model_->validator.isValid(start, Scope::onlyObject())) return std::nullopt;
  const Search search{*model_, *model_->grasping.grasps()};
  HoldsAtPose holdsHere(search, start.object);
  const auto transfer = findTransfer(holdsHere, {start.object}, {.before = &start, .mustCarry = true, .trials = 5000});
  return transfer ? std::optional(transfer->motion.front()) : std::nullopt;
}

std::vector<InverseKinematics::Solution> Cell::inverseKinematics(int arm, const Pose& tool, const Joints& near) const {
  if (arm != 0 && arm != 1) detail::reject("there is no arm {}; give 0 or 1", arm);
  model_->arm(arm).requireSize(near);
  std::vector<InverseKinematics::Solution> all;
  model_->robot.solve(arm, tool, near, all);
  std::vector<InverseKinematics::Solution> withinLimits;
  for (const auto& [q, branch] : all)
    if (const auto turns = detail::JointSpan(q).turnsToFit(model_->arm(arm), near - q))
      withinLimits.push_back({q + *turns, branch});
  return withinLimits;
}

}  // namespace ompl::bimanual
