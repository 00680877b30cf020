#include "ompl_bimanual/cell/Cell.h"
#include "ompl_bimanual/motion/chain/Transfer.h"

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

}  // namespace ompl::bimanual
