#include "ompl_bimanual/planning/spaces/Validators.h"

#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/ScopedState.h>

#include <atomic>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"

namespace ompl::bimanual {
namespace detail {
namespace {

class FeasibilityChecker final : public base::StateValidityChecker {
 public:
  explicit FeasibilityChecker(const base::SpaceInformationPtr& information, StateFilter filter = {})
      : StateValidityChecker(information), space_(spaceOf(*information)), filter_(std::move(filter)) {
    specs_.clearanceComputationType = base::StateValidityCheckerSpecs::BOUNDED_APPROXIMATE;
  }

  using StateValidityChecker::clearance;
  using StateValidityChecker::isValid;

  bool isValid(const base::State* state) const override {
    const Configuration configuration = space_.configuration(state);
    return space_.satisfiesBounds(state) && space_.isFeasible(configuration) && filter_(configuration);
  }

  double clearance(const base::State* state) const override {
    constexpr double kWidest = 0.25;
    const CellModel& cell = space_.cell()->model();
    const std::array states{space_.configuration(state)};
    FastChecker::Gap gap{kWidest, ""};
    cell.fast.narrowGap(
        states, {!cell.arm(0).isOpen(states[0].grippers[0]), !cell.arm(1).isOpen(states[0].grippers[1])}, false, gap);
    return gap.metres;
  }

  const StateFilter& filter() const { return filter_; }

 private:
  const BimanualStateSpace& space_;
  StateFilter filter_;
};

base::ScopedState<> stateIn(const base::SpaceInformation& information, const Configuration& configuration) {
  base::ScopedState<> state(information.getStateSpace());
  spaceOf(information).setConfiguration(state.get(), configuration);
  return state;
}

/// All of userFilterOf() that a motion validator may ask, since the user's own may be calling it.
StateFilter stateRulesOf(const base::SpaceInformation& information) {
  const base::StateValidityChecker* checker = information.getStateValidityChecker().get();
  const auto* ours = dynamic_cast<const FeasibilityChecker*>(checker);
  if (ours != nullptr && ours->filter()) return ours->filter();
  const bool isUsers = checker != nullptr && ours == nullptr;
  const Robot& robot = spaceOf(information).cell()->model().robot;
  if (!isUsers && !robot.mayDroop()) return {};
  return {[&information, &robot, isUsers](const Configuration& state) {
    return robot.droop(state).empty() && (!isUsers || information.isValid(stateIn(information, state).get()));
  }};
}

// OMPL has no getter for either allocator.
struct SpaceAccess : base::StateSpace {
  static bool hasOwnSampler(const StateSpace& space) {
    return space.*&SpaceAccess::ssa_ ||
           (space.isCompound() && std::ranges::any_of(space.as<base::CompoundStateSpace>()->getSubspaces(),
                                                      [](const auto& part) { return hasOwnSampler(*part); }));
  }
};
struct InformationAccess : base::SpaceInformation {
  static bool hasOwnSampler(const SpaceInformation& information) {
    return static_cast<bool>(information.*&InformationAccess::vssa_);
  }
};

std::function<Configuration()> userSamplerOf(const base::SpaceInformation& information) {
  const BimanualStateSpace& space = spaceOf(information);
  const auto valid = InformationAccess::hasOwnSampler(information) ? information.allocValidStateSampler() : nullptr;
  const auto plain = valid || SpaceAccess::hasOwnSampler(space) ? space.allocStateSampler() : nullptr;
  if (!plain) return {};
  return [&information, &space, valid, plain] {
    base::ScopedState<> state(information.getStateSpace());
    if (!valid || !valid->sample(state.get())) plain->sampleUniform(state.get());
    return space.configuration(state.get());
  };
}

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
           validMotion(space_, stateRulesOf(*si_), space_.configuration(from), space_.configuration(to));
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
  StateFilter filter = stateRulesOf(information);
  // OMPL's default asks only the validity checker, as we do.
  if (const base::MotionValidator* validator = information.getMotionValidator().get();
      validator != nullptr && typeid(*validator) != typeid(ManipulationMotionValidator) &&
      typeid(*validator) != typeid(base::DiscreteMotionValidator))
    filter.isValidMotion = [&information](const Configuration& from, const Configuration& to) {
      return information.checkMotion(stateIn(information, from).get(), stateIn(information, to).get());
    };
  if (auto draw = userSamplerOf(information)) filter.draw = std::move(draw);
  return filter;
}

void setFilter(const base::SpaceInformationPtr& information, const StateFilter& filter) {
  information->setStateValidityChecker(std::make_shared<FeasibilityChecker>(information, filter));
  information->setup();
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
