#include "ompl_bimanual/planning/query/End.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ompl_bimanual/planning/query/SearchContext.h"
#include "ompl_bimanual/planning/verdicts/Verdicts.h"

namespace ompl::bimanual::detail {
namespace {

/// An end at which the holds are still to be chosen. Searches on the same grasps share the list of them.
class ChoosingEnd : public End {
 public:
  ChoosingEnd(const CellModel& cell, const char* name, Configuration state)
      : End(cell, name), state_(std::move(state)) {}

  std::optional<Pose> pose() const override { return state_.object; }

 protected:
  std::shared_ptr<const ReachableHolds> holdsFor(const SearchContext& context) {
    const int wanted = context.settings.budget.scale * usualHolds(cell_.robot);
    if (std::exchange(grasps_, &context.search.grasps) != &context.search.grasps || holds_->wanted() != wanted)
      holds_ = std::make_shared<ReachableHolds>(
          context.search, state_, wanted,
          cell_.arm(0).isOpen(state_.grippers[0]) ? std::nullopt : holdsOf(context.search, state_));
    return holds_;
  }

  const Configuration state_;

 private:
  const GraspSet* grasps_ = nullptr;
  std::shared_ptr<const ReachableHolds> holds_;
};

bool armsAreSame(const Configuration& a, const Configuration& b) { return armIsSame(a, b, 0) && armIsSame(a, b, 1); }

std::optional<Configuration> stateIfValid(const CellModel& cell, const Pose& pose, const Configuration& arms) {
  const Configuration state{pose, arms.arms, arms.grippers};
  return cell.validator.isValid(state) ? std::optional(state) : std::nullopt;
}

class RestingEnd final : public ChoosingEnd {
 public:
  RestingEnd(const CellModel& cell, const char* name, const Configuration& state, std::span<const Pose> others)
      : ChoosingEnd(cell, name, state), others_(others) {}

  std::optional<Vertex> vertex() const override {
    return Vertex{state_, cell_.arm(0).isOpen(state_.grippers[0]) ? HoldMode() : HoldMode::at(cell_, state_)};
  }
  bool rests() const override { return true; }

  bool isMetBy(const Vertex& vertex) const override {
    return armsAreSame(vertex.state, state_) &&
           (isSame(vertex.state.object, state_.object) || isOther(vertex.state.object));
  }
  std::span<const Pose> otherPoses() const override { return others_; }
  std::optional<Configuration> otherStateAt(const Pose& pose) const override {
    return isOther(pose) ? stateIfValid(cell_, pose, state_) : std::nullopt;
  }

  std::unique_ptr<Origin> origin(const SearchContext& context) override {
    return context.settings.plansAnew() ? Origin::atRest(context, holdsFor(context)) : nullptr;
  }
  std::vector<Pose> landingsNear(const GraspableSet* set) const override {
    constexpr std::size_t kNearLandings = 60;
    std::vector<Pose> poses;
    if (set != nullptr)
      for (const auto& [component, point, distance] : set->near(cell_, state_.object, kNearLandings))
        poses.push_back(set->poseOf(cell_, set->components[component], point));
    return poses;
  }

  std::string whyDetached() const override {
    return fmt::format("the {} can be grasped, but no slide or transfer away from it was found", name_);
  }

 private:
  bool isOther(const Pose& pose) const {
    return std::ranges::any_of(others_, [&](const Pose& other) { return isSame(pose, other); });
  }

  std::span<const Pose> others_;
};

/// Anywhere in a placement class, with the arms as given.
class ClassGoal final : public End {
 public:
  ClassGoal(const CellModel& cell, int placementClass, Configuration arms)
      : End(cell, "goal"), class_(placementClass), arms_(std::move(arms)) {}

  std::optional<Pose> pose() const override { return std::nullopt; }
  bool rests() const override { return true; }

  bool isMetBy(const Vertex& vertex) const override {
    return armsAreSame(vertex.state, arms_) && cell_.resting.isInClass(vertex.state.object, class_);
  }
  std::optional<Configuration> otherStateAt(const Pose& pose) const override {
    return cell_.resting.isInClass(pose, class_) ? stateIfValid(cell_, pose, arms_) : std::nullopt;
  }
  Pose nearestTo(const Pose& other) const override { return cell_.resting.settle(other, class_).first; }
  double landingAngle(const Pose& start) const override { return cell_.resting.landingAngle(start, Level{class_}); }

  std::string whyDetached() const override { return "no graspable placement is known in the goal class"; }

 private:
  int class_;
  Configuration arms_;
};

/// In both grippers at a pose, on any grasp.
class HeldPose : public ChoosingEnd {
 public:
  using ChoosingEnd::ChoosingEnd;

  bool rests() const override { return false; }
  bool isMetBy(const Vertex& vertex) const override {
    return vertex.mode.isTransfer() && isSame(vertex.state.object, state_.object);
  }

  std::unique_ptr<Origin> origin(const SearchContext& context) override {
    return Origin::toBeHeld(context, holdsFor(context));
  }
  std::vector<Pose> landingsNear(const GraspableSet* /*set*/) const override {
    const Pose below = cell_.resting.nearestPlacement(state_.object);
    return cell_.validator.canRest(below) ? std::vector{below} : std::vector<Pose>();
  }

  std::string whyDetached() const override {
    return fmt::format("no grasp and way were found between a placement and the held {}", name_);
  }
};

/// The same on the holds of a given state.
class HeldState final : public HeldPose {
 public:
  HeldState(const CellModel& cell, const char* name, const Configuration& state)
      : HeldPose(cell, name, state), chain_(requireChain(cell, state)) {}

  std::optional<Vertex> vertex() const override { return Vertex{state_, chain_.mode()}; }
  bool isMetBy(const Vertex& vertex) const override { return isSame(vertex.state, state_); }
  std::unique_ptr<Origin> origin(const SearchContext& context) override {
    return Origin::held(context, chain_, state_);
  }

 private:
  ClosedChain chain_;
};

std::string wordsFor(const Robot& robot, HoldFailure failure) {
  switch (failure) {
    case HoldFailure::ObjectBlocked:
      return "the object itself has no clear way";
    case HoldFailure::FirstArm:
    case HoldFailure::SecondArm:
      return fmt::format("every hold of {} is out of reach, singular or blocked on the way",
                         robot.arm(failure == HoldFailure::FirstArm ? 0 : 1).name);
    case HoldFailure::TooWeak:
      return "no pair of holds bears the object";
    case HoldFailure::ArmsMeet:
      return "the arms are in each other's way";
    case HoldFailure::NoMotion:
      break;
  }
  return "holds were found, and no valid motion on them";
}

}  // namespace

Ends End::of(const Problem& problem) {
  const CellModel& cell = problem.cell;
  const std::array isHeld = heldEndsOf(problem);
  const auto inState = [&](int end, const char* name, const Configuration& state) -> std::unique_ptr<End> {
    if (isHeld[end]) return std::make_unique<HeldState>(cell, name, state);
    return std::make_unique<RestingEnd>(cell, name, state, end == 0 ? std::span<const Pose>() : problem.otherGoals);
  };
  Ends ends{inState(0, "start", problem.start)};
  if (problem.goalClass)
    ends[1] = std::make_unique<ClassGoal>(cell, *problem.goalClass, problem.goal);
  else if (isHeld[1] && !problem.goalIsState)
    ends[1] = std::make_unique<HeldPose>(cell, "goal", problem.goal);
  else
    ends[1] = inState(1, "goal", problem.goal);
  return ends;
}

double End::landingAngle(const Pose& start) const { return cell_.resting.landingAngle(start, nearestTo(start)); }

std::string End::whyStuck() const {
  if (transits_ == 0 && failedTransits_ > 0)
    return fmt::format("the arms found no way to the holds at the {}, in {} tries", name_, failedTransits_);
  if (transfers_ > 0 || failedTransfers_.empty()) return {};
  std::vector<std::pair<HoldFailure, int>> causes(failedTransfers_.begin(), failedTransfers_.end());
  std::ranges::stable_sort(causes, std::greater{}, &std::pair<HoldFailure, int>::second);
  std::vector<std::string> words;
  words.reserve(causes.size());
  for (const auto& [failure, count] : causes)
    words.push_back(fmt::format("{} ({} tried)", wordsFor(cell_.robot, failure), count));
  return fmt::format("every transfer at the {} failed: {}", name_, fmt::join(words, ", or "));
}

}  // namespace ompl::bimanual::detail
