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
  explicit FeasibilityChecker(const base::SpaceInformationPtr& information)
      : StateValidityChecker(information), space_(spaceOf(*information)) {
    specs_.clearanceComputationType = base::StateValidityCheckerSpecs::BOUNDED_APPROXIMATE;
  }

  using StateValidityChecker::clearance;
  using StateValidityChecker::isValid;

  bool isValid(const base::State* state) const override {
    return space_.satisfiesBounds(state) && space_.isFeasible(space_.configuration(state));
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

 private:
  const BimanualStateSpace& space_;
};

base::ScopedState<> stateIn(const base::SpaceInformation& information, const Configuration& configuration) {
  base::ScopedState<> state(information.getStateSpace());
  spaceOf(information).setConfiguration(state.get(), configuration);
  return state;
}

/// The only hook that a motion validator may ask, since the user's own may be calling it.
UserHooks validityCheckerOf(const base::SpaceInformation& information) {
  const base::StateValidityChecker* checker = information.getStateValidityChecker().get();
  if (checker == nullptr || typeid(*checker) == typeid(FeasibilityChecker)) return {};
  return {
      [&information](const Configuration& state) { return information.isValid(stateIn(information, state).get()); }};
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
    return space_.satisfiesBounds(to) && validMotion(space_, withHooks(space_.cell(), validityCheckerOf(*si_))->model(),
                                                     space_.configuration(from), space_.configuration(to));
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

std::shared_ptr<const ClosedChainStateSpace> chainSpaceAt(const base::StateSpacePtr& given, const CellPtr& cell,
                                                          const Configuration& state) {
  if (auto space = std::dynamic_pointer_cast<const ClosedChainStateSpace>(given);
      space && space->chain().contains(state))
    return space;
  return ClosedChain::at(cell->model(), state) ? std::make_shared<ClosedChainStateSpace>(cell, state) : nullptr;
}

std::optional<Waypoints> validMotion(const BimanualStateSpace& space, const CellModel& cell, const Configuration& from,
                                     const Configuration& to) {
  auto motion = space.motion(from, to);
  const bool isValid = motion && (&cell == &space.cell()->model() || cell.validator.hooksAllow(*motion));
  return isValid ? std::move(motion) : std::nullopt;
}

CellPtr hookedCellOf(const base::SpaceInformation& information) {
  UserHooks hooks = validityCheckerOf(information);
  // OMPL's default asks only the validity checker, as we do.
  if (const base::MotionValidator* validator = information.getMotionValidator().get();
      validator != nullptr && typeid(*validator) != typeid(ManipulationMotionValidator) &&
      typeid(*validator) != typeid(base::DiscreteMotionValidator))
    hooks.isValidMotion = [&information](const Configuration& from, const Configuration& to) {
      return information.checkMotion(stateIn(information, from).get(), stateIn(information, to).get());
    };
  hooks.sample = userSamplerOf(information);
  return withHooks(spaceOf(information).cell(), std::move(hooks));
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
