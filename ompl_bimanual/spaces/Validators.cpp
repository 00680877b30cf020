#include "ompl_bimanual/spaces/Validators.h"

#include <ompl/base/ScopedState.h>

#include <atomic>

#include "ompl_bimanual/chain/ClosedChain.h"
#include "ompl_bimanual/util/Errors.h"

namespace ompl::bimanual {
namespace detail {
namespace {

class FeasibilityChecker final : public base::StateValidityChecker {
 public:
  explicit FeasibilityChecker(const base::SpaceInformationPtr& information)
      : StateValidityChecker(information), space_(spaceOf(*information)) {}

  bool isValid(const base::State* state) const override {
    return space_.satisfiesBounds(state) && space_.isFeasible(space_.configuration(state));
  }

 private:
  const BimanualStateSpace& space_;
};

class ManipulationMotionValidator final : public base::MotionValidator {
 public:
  explicit ManipulationMotionValidator(const base::SpaceInformationPtr& information)
      : MotionValidator(information), space_(spaceOf(*information)) {}

  bool checkMotion(const base::State* from, const base::State* to) const override {
    const bool valid = isValid(from, to);
    std::atomic_ref(valid ? valid_ : invalid_).fetch_add(1, std::memory_order_relaxed);
    return valid;
  }

  bool checkMotion(const base::State* from, const base::State* to,
                   std::pair<base::State*, double>& lastValid) const override {
    constexpr int kHalvings = 5;
    if (checkMotion(from, to)) return true;
    base::ScopedState<> between(si_->getStateSpace());
    double reached = 0;
    for (int halving = 1; halving <= kHalvings; ++halving) {
      const double next = reached + std::ldexp(1.0, -halving);
      space_.interpolate(from, to, next, between.get());
      if (isValid(from, between.get())) reached = next;
    }
    if (lastValid.first != nullptr) space_.interpolate(from, to, reached, lastValid.first);
    lastValid.second = reached;
    return false;
  }

 private:
  bool isValid(const base::State* from, const base::State* to) const {
    return space_.satisfiesBounds(to) &&
           validMotion(space_, userFilterOf(*si_), space_.configuration(from), space_.configuration(to));
  }

  const BimanualStateSpace& space_;
};

}  // namespace

const BimanualStateSpace& spaceOf(const base::SpaceInformation& information) {
  const auto* space = dynamic_cast<const BimanualStateSpace*>(information.getStateSpace().get());
  if (space == nullptr)
    reject("the state space '{}' is not a BimanualStateSpace; get the space information from makeSpaceInformation()",
           information.getStateSpace()->getName());
  return *space;
}

std::shared_ptr<const ClosedChainStateSpace> chainSpaceAt(const base::StateSpacePtr& space,
                                                          const Configuration& state) {
  if (auto given = std::dynamic_pointer_cast<const ClosedChainStateSpace>(space);
      given && given->chain().contains(state))
    return given;
  const CellPtr& cell = space->as<BimanualStateSpace>()->cell();
  return ClosedChain::at(cell->model(), state) ? std::make_shared<ClosedChainStateSpace>(cell, state) : nullptr;
}

std::optional<Waypoints> validMotion(const BimanualStateSpace& space, const StateFilter& filter,
                                     const Configuration& from, const Configuration& to) {
  auto motion = space.motion(from, to);
  return motion && passes(filter, *motion) ? std::move(motion) : std::nullopt;
}

StateFilter userFilterOf(const base::SpaceInformation& information) {
  const base::StateValidityChecker* checker = information.getStateValidityChecker().get();
  const bool isOurs = checker == nullptr || dynamic_cast<const FeasibilityChecker*>(checker) != nullptr;
  const BimanualStateSpace& space = spaceOf(information);
  const CellModel& cell = space.cell()->model();
  if (isOurs && !cell.arm(0).mayDroop && !cell.arm(1).mayDroop) return {};
  return [&information, &space, &cell, isOurs](const Configuration& configuration) {
    if (!cell.robot.droop(configuration).empty()) return false;
    if (isOurs) return true;
    base::ScopedState<> state(information.getStateSpace());
    space.setConfiguration(state.get(), configuration);
    return information.isValid(state.get());
  };
}

}  // namespace detail

base::SpaceInformationPtr makeSpaceInformation(const std::shared_ptr<BimanualStateSpace>& space) {
  auto information = std::make_shared<base::SpaceInformation>(space);
  information->setStateValidityChecker(std::make_shared<detail::FeasibilityChecker>(information));
  information->setMotionValidator(std::make_shared<detail::ManipulationMotionValidator>(information));
  information->setup();
  return information;
}

}  // namespace ompl::bimanual
