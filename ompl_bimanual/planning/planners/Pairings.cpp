#include "ompl_bimanual/planning/planners/Pairings.h"

#include <ompl/base/ScopedState.h>
#include <ompl/base/goals/GoalLazySamples.h>
#include <ompl/base/goals/GoalState.h>
#include <thread>
#include "ompl_bimanual/planning/spaces/Validators.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"

namespace ompl::bimanual::detail {

/// The goals of any kind of OMPL goal, as they become known.
class Pairings::Goals {
 public:
  explicit Goals(const base::ProblemDefinition& definition)
      : information_(definition.getSpaceInformation()),
        space_(spaceOf(*information_)),
        placement_(dynamic_cast<const PlacementGoal*>(definition.getGoal().get())),
        region_(dynamic_cast<const base::GoalSampleableRegion*>(definition.getGoal().get())),
        list_(dynamic_cast<const base::GoalStates*>(region_)),
        lazy_(dynamic_cast<const base::GoalLazySamples*>(region_)) {}

  bool isRecognised() const { return placement_ != nullptr || region_ != nullptr; }

  /// Is there no goal but those that more() gives?
  bool areAllListed() const {
    return (placement_ != nullptr && placement_->listsAllMembers()) || (list_ != nullptr && lazy_ == nullptr) ||
           dynamic_cast<const base::GoalState*>(region_) != nullptr;
  }

  bool mayGrow() const {
    if (placement_ != nullptr) return taken_ == 0;
    return (lazy_ != nullptr && lazy_->isSampling()) || taken_ < region_->maxSampleCount() ||
           (list_ == nullptr && taken_ == 0 && region_->couldSample());
  }

  bool contains(const Goal& goal) const {
    if (goal.isState != (region_ != nullptr) || goal.placementClass) return false;
    base::ScopedState<> state(information_);
    space_.setConfiguration(state.get(), goal.state);
    return region_ != nullptr ? region_->isSatisfied(state.get()) : placement_->isSatisfied(state.get());
  }

  /// All that are new in a list, or one more sample of a region.
  std::vector<Goal> more(const Waypoints& starts) {
    std::vector<Goal> goals;
    if (placement_ != nullptr) {
      if (taken_++ == 0) goals = membersFrom(starts.empty() ? Pose::Identity() : starts.front().object);
    } else if (list_ != nullptr) {
      for (; taken_ < list_->getStateCount(); ++taken_)
        goals.push_back({space_.configuration(list_->getState(taken_))});
    } else if (taken_ < region_->maxSampleCount() && region_->canSample()) {
      base::ScopedState<> state(information_);
      region_->sampleGoal(state.get());
      goals.push_back({space_.configuration(state.get())});
      ++taken_;
    }
    return goals;
  }

 private:
  /// Each member of a set is a goal, and knows the few that come after it.
  std::vector<Goal> membersFrom(const Pose& start) const {
    constexpr std::ptrdiff_t kOthers = 5;
    if (placement_->placementClass())
      return {{placement_->finalConfiguration(Pose::Identity()), placement_->placementClass(), false}};
    const std::vector<Pose> members = placement_->members(start);
    std::vector<Goal> goals;
    for (auto member = members.begin(); member != members.end(); ++member)
      goals.push_back({placement_->finalConfiguration(*member),
                       std::nullopt,
                       false,
                       placement_->isHeld(),
                       {member + 1, member + std::min(kOthers + 1, members.end() - member)}});
    return goals;
  }

  base::SpaceInformationPtr information_;
  const BimanualStateSpace& space_;
  const PlacementGoal* placement_;
  const base::GoalSampleableRegion* region_;
  const base::GoalStates* list_;
  const base::GoalLazySamples* lazy_;
  unsigned taken_ = 0;
};

namespace {

constexpr std::size_t kMostSampledPairs = 64;

/// Why no pair has been solved.
class Failures {
 public:
  void add(Outcome failure) {
    allProved_ = allProved_ && failure.proved;
    if (!telling_ || rankOf(failure) > rankOf(*telling_)) telling_ = std::move(failure);
  }

  Outcome summary(bool coverAllPairs) const {
    Outcome outcome = telling_.value_or(Outcome::undecided(Outcome::Status::INVALID_GOAL, "the goal gave no state"));
    outcome.proved = telling_ && allProved_ && coverAllPairs;
    return outcome;
  }

 private:
  /// The pair that got farthest says the most.
  static int rankOf(const Outcome& failure) {
    if (failure.status == Outcome::Status::INVALID_START) return 0;
    return (failure.status == Outcome::Status::INVALID_GOAL ? 1 : 3) + (failure.proved ? 0 : 1);
  }

  std::optional<Outcome> telling_;
  bool allProved_ = true;
};

}  // namespace

bool Pairings::Pairing::joins(const Configuration& from, const Goal& to) const {
  return isSame(start, from) && isSame(goal.state, to.state) && goal.placementClass == to.placementClass &&
         goal.isState == to.isState && goal.isHeld == to.isHeld;
}

struct Pairings::Call {
  StopCondition stop;
  CellPtr cell;
  bool improves = false;
  Waypoints starts{};
  Failures failures{};
  std::list<Pairing> spent{};  ///< By the planner's own limit, which starts anew with each call.
  bool startsAreInvalid = true;
  std::string lastPause = "time ran out";  ///< What the last pair whose turn ended was lacking.
};

std::list<Pairings::Pairing> Pairings::recall(const Waypoints& starts, const Goals& goals,
                                              std::optional<unsigned> seed) {
  std::list<Pairing> earlier = std::exchange(kept_, {});
  earlier.remove_if([&](const Pairing& pair) {
    return pair.seed != seed.value_or(pair.seed) ||
           std::ranges::none_of(starts, [&](const Configuration& start) { return isSame(start, pair.start); });
  });
  for (Pairing& pair : earlier) pair.memory.doneNow = 0;
  if (!goals.areAllListed()) {
    earlier.remove_if([&](const Pairing& pair) { return !goals.contains(pair.goal); });
    kept_.swap(earlier);
  }
  return earlier;
}

void Pairings::retire(std::list<Pairing>::iterator pair, Outcome outcome, const Goals& goals, Call& call) {
  // No other sample of a region would mend such a start.
  if (outcome.status == Outcome::Status::INVALID_START && !goals.areAllListed()) {
    std::erase_if(call.starts, [&](const Configuration& start) { return isSame(start, pair->start); });
    call.startsAreInvalid = call.startsAreInvalid && !outcome.endsAreValid;
  }
  if (outcome.status == Outcome::Status::ABORT && !outcome.proved && call.spent.size() < kMostSampledPairs)
    call.spent.splice(call.spent.end(), kept_, pair);
  else
    kept_.erase(pair);
  call.failures.add(std::move(outcome));
}

std::optional<Outcome> Pairings::takeTurns(const Goals& goals, Call& call, const Planning& plan) {
  for (auto pair = kept_.begin(); pair != kept_.end();) {
    const Goal& goal = pair->goal;
    Problem problem{call.cell, pair->start, goal.state, goal.placementClass, goal.isState, call.stop, pair->memory};
    problem.takesTurns = kept_.size() > 1 || goals.mayGrow();
    problem.goalIsHeld = goal.isHeld;
    problem.otherGoals = goal.others;
    if (goal.placementClass) problem.goal.object = pair->start.object;
    Outcome outcome = plan(problem);
    if (outcome.status == Outcome::Status::EXACT_SOLUTION) {
      kept_.splice(kept_.begin(), kept_, pair);
      if (!call.improves) kept_.pop_front();
      return outcome;
    }
    if (outcome.status == Outcome::Status::TIMEOUT) {
      kept_.splice(kept_.end(), kept_, pair);
      return outcome;
    }
    const auto next = std::next(pair);
    if (outcome.status == Outcome::Status::UNKNOWN)
      call.lastPause = std::move(outcome.reason);
    else
      retire(pair, std::move(outcome), goals, call);
    pair = next;
  }
  return std::nullopt;
}

Outcome Pairings::pursue(const base::ProblemDefinition& definition, unsigned seed, bool isSeedFixed,
                         const StopCondition& stop, bool improves, const Planning& plan) {
  using Status = Outcome::Status;
  const BimanualStateSpace& space = spaceOf(*definition.getSpaceInformation());

  Goals goals(definition);
  if (!goals.isRecognised())
    return Outcome::undecided(Status::UNRECOGNIZED_GOAL_TYPE, "the goal cannot be sampled, and is no PlacementGoal");
  Call call{stop, hookedCellOf(*definition.getSpaceInformation()), improves};
  Waypoints& starts = call.starts;
  for (unsigned i = 0; i < definition.getStartStateCount(); ++i)
    starts.push_back(space.configuration(definition.getStartState(i)));

  std::list<Pairing> earlier = recall(call.starts, goals, isSeedFixed ? std::optional(seed) : std::nullopt);
  std::uint64_t stream = kept_.size();
  const auto pairUp = [&](const Configuration& start, const Goal& goal) {
    const auto isThis = [&](const Pairing& pair) { return pair.joins(start, goal); };
    if (std::ranges::any_of(kept_, isThis)) return;
    if (const auto known = std::ranges::find_if(earlier, isThis); known != earlier.end()) {
      // One that has a solution comes first.
      kept_.splice(known->memory.kept.has_value() && improves ? kept_.begin() : kept_.end(), earlier, known);
      return;
    }
    kept_.push_back({start, goal, seed, {Random(seed, stream++)}});
  };

  for (;;) {
    const bool hasRoom = kept_.size() < kMostSampledPairs || goals.areAllListed();
    for (const Goal& goal : hasRoom ? goals.more(starts) : std::vector<Goal>())
      for (const Configuration& start : starts) pairUp(start, goal);
    if (kept_.empty() && goals.mayGrow()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    if (auto outcome = takeTurns(goals, call, plan)) return std::move(*outcome);
    if (!kept_.empty() && stop()) return Outcome::undecided(Status::TIMEOUT, call.lastPause);
    if (!kept_.empty() || (!starts.empty() && goals.mayGrow() && !stop())) continue;
    kept_.swap(call.spent);
    return call.failures.summary(goals.areAllListed() || (starts.empty() && call.startsAreInvalid));
  }
}

}  // namespace ompl::bimanual::detail
