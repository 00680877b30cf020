#include "ompl_bimanual/planning/query/Origin.h"

#include "ompl_bimanual/planning/planners/FlipHeuristic.h"
#include "ompl_bimanual/planning/planners/TypeB.h"
#include "ompl_bimanual/planning/query/SearchContext.h"

namespace ompl::bimanual::detail {
namespace {

class ChoosingOrigin final : public Origin {
 public:
  ChoosingOrigin(const SearchContext& context, std::shared_ptr<const ReachableHolds> holds, bool staysHeld)
      : context_(context),
        search_(context.search),
        own_(std::move(holds)),
        pose_(own_->state().object),
        options_{.before = staysHeld ? nullptr : &own_->state(),
                 .mustCarry = staysHeld && search_.cell.resting.contacts(pose_, kFootTolerance).empty(),
                 .pool = queryPool(search_.cell.robot),
                 .trials = kProbePairs * context.settings.budget.scale,
                 .compared = 1,
                 .staysHeld = staysHeld} {}

  std::vector<double> secondsTo(const std::vector<Pose>& landings) const override {
    return own_->secondsTo(search_, landings);
  }

  Found straightTo(const Pose& landing, const Configuration* after) const override {
    // Holds beyond the sample are worth their time only where there is one landing, or others have failed.
    const bool takesAll = context_.settings.budget.scale > 1 ||
                          (after != nullptr && isSame(landing, context_.ends[1]->nearestTo(landing)));
    HoldsAtPose here(search_, pose_, takesAll ? own_->holds() : own_->sample());
    HoldOptions options = options_;
    options.after = after;
    options.staysHeld = options.staysHeld && !isSame(pose_, landing);
    return foundBy(options, [&] {
      return isSame(pose_, landing) ? findTransfer(here, {landing}, options)
                                    : candidateTransfer(here, landing, options, context_.settings.isThorough);
    });
  }

  /// Few pairs of holds get through, and which ones shows only by trying. So each search has a random part of many.
  Found searchTo(const Pose& landing, const Configuration* after, const SearchBudget& budget,
                 Random& random) const override {
    constexpr int kWidening = 8;
    constexpr double kLeastShare = 0.3;
    // Isolated, or this thread could pick up a task that waits for the same holds.
    std::call_once(widened_, [&] {
      tbb::this_task_arena::isolate(
          [&] { many_.emplace(search_, own_->state(), kWidening * usualHolds(search_.cell.robot)); });
    });
    HoldsAtPose here(search_, pose_,
                     many_.value().thinned(search_.cell, random.uniform(kLeastShare, 1), random).holds());
    HoldOptions options = options_;
    options.after = after;
    options.pool *= kWidening;
    // The cheapest holds of both arms may all be on one wall. A pair is tested at the two ends only, which is quick.
    options.trials = kWidening * kWidening * budget.pairs();
    Found found =
        foundBy(options, [&] { return searchedTransfer(context_.planners, here, landing, options, budget, random); });
    if (auto& transfer = found.transfer)
      transfer->mode = transfer->mode.measuredAt(search_.cell, transfer->path.front());
    return found;
  }

  const HoldList* holds() const override { return options_.staysHeld ? nullptr : &own_->holds(); }

 private:
  template <typename Find>
  Found foundBy(HoldOptions& options, Find find) const {
    Found found;
    options.failure = &found.failure;
    if (auto transfer = find(); transfer && transfer->holds)
      found.transfer = {HoldMode::of(search_.grasps, *transfer->holds), std::move(transfer->motion)};
    return found;
  }

  const SearchContext& context_;
  const Search& search_;
  std::shared_ptr<const ReachableHolds> own_;
  const Pose& pose_;
  HoldOptions options_;
  mutable std::once_flag widened_;
  mutable std::optional<ReachableHolds> many_;
};

class HeldOrigin final : public Origin {
 public:
  HeldOrigin(const SearchContext& context, const ClosedChain& chain, const Configuration& state)
      : context_(context), cell_(context.search.cell), held_(state), chain_(chain) {}

  std::vector<double> secondsTo(const std::vector<Pose>& landings) const override {
    constexpr double kMovesPerRadian = 2;
    std::vector<double> seconds;
    for (const Pose& landing : landings) {
      Configuration there = cell_.stances.moved(held_, landing);
      // Spare joints may get there although one step of the solver does not.
      const bool mayFit = !cell_.robot.hasQuickSolvers() || chain_.project(there);
      seconds.push_back(mayFit ? kMovesPerRadian * cell_.robot.shortMoveSeconds() *
                                     objectDistance(cell_, held_.object, landing)
                               : INFINITY);
    }
    return seconds;
  }

  Found straightTo(const Pose& landing, const Configuration* after) const override {
    std::vector<ObjectPath> paths = straightTransfers(cell_, held_.object, landing, false);
    paths.push_back(straightPath(cell_, held_.object, landing));
    for (const ObjectPath& path : paths)
      if (auto states = chain_.track(held_, path, aimOf(landing, after)); states && chain_.statesAreValid(*states))
        return {Motion{chain_.mode(), std::move(*states)}};
    return {.failure = HoldFailure::NoMotion};
  }

  Found searchTo(const Pose& landing, const Configuration* after, const SearchBudget& budget,
                 Random& random) const override {
    auto path = aimOf(landing, after) != nullptr
                    ? context_.planners.searchExactCarry(held_, *after, budget, random)
                    : context_.planners.searchCarry(held_, {landing, held_.arms, held_.grippers}, budget, random);
    return path ? Found{Motion{chain_.mode(), std::move(*path)}} : Found{.failure = HoldFailure::NoMotion};
  }

 private:
  /// If the arms go on from the landing with these same holds, the spare joints must arrive where they are wanted.
  const Configuration* aimOf(const Pose& landing, const Configuration* after) const {
    return after != nullptr && isSame(after->object, landing) && chain_.contains(*after) ? after : nullptr;
  }

  const SearchContext& context_;
  const CellModel& cell_;
  const Configuration& held_;
  const ClosedChain& chain_;
};

}  // namespace

std::unique_ptr<Origin> Origin::atRest(const SearchContext& context, std::shared_ptr<const ReachableHolds> holds) {
  return std::make_unique<ChoosingOrigin>(context, std::move(holds), false);
}

std::unique_ptr<Origin> Origin::toBeHeld(const SearchContext& context, std::shared_ptr<const ReachableHolds> holds) {
  return std::make_unique<ChoosingOrigin>(context, std::move(holds), true);
}

std::unique_ptr<Origin> Origin::held(const SearchContext& context, const ClosedChain& chain,
                                     const Configuration& state) {
  return std::make_unique<HeldOrigin>(context, chain, state);
}

}  // namespace ompl::bimanual::detail
