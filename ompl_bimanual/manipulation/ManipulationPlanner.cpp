#include "ompl_bimanual/manipulation/ManipulationPlanner.h"

#include <ompl/base/OptimizationObjective.h>

#include "ompl_bimanual/certificate/Certify.h"
#include "ompl_bimanual/certificate/Groups.h"
#include "ompl_bimanual/certificate/Survey.h"
#include "ompl_bimanual/holds/ObjectPath.h"
#include "ompl_bimanual/manipulation/Escape.h"
#include "ompl_bimanual/manipulation/HeldEnds.h"
#include "ompl_bimanual/manipulation/Improver.h"
#include "ompl_bimanual/manipulation/RoadmapSearch.h"
#include "ompl_bimanual/planners/Rounds.h"
#include "ompl_bimanual/spaces/Validators.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/verdicts/Verdicts.h"

namespace ompl::bimanual {

using namespace detail;

struct ManipulationPlanner::Solution {
  Route route;
  const GraspSet* grasps;  ///< The cell's.
  std::uint32_t seed;
  bool mayBeShort;
  int passes = 0;
  std::optional<bool> guaranteeHeld{};
  /// The transfers from a held start and to a held goal. `route` lies between them.
  std::array<PiecePtr, 2> heldEnds{};

  Route with(Route middle) const {
    if (heldEnds[0]) middle.pieces.insert(middle.pieces.begin(), heldEnds[0]);
    if (heldEnds[1]) middle.pieces.push_back(heldEnds[1]);
    return middle;
  }
  Route whole() const { return with(route); }
};

class ManipulationPlanner::Run {
 public:
  Run(ManipulationPlanner& planner, Problem& problem)
      : planner_(planner),
        problem_(problem),
        cell_(problem.cell),
        objective_(planner.pdef_->getOptimizationObjective()),
        planners_(
            planner.space_.cell(),
            {planner.inPlacement_, planner.closedChain_, &planner.inPlacementSettings_, &planner.closedChainSettings_},
            problem.filter, problem.stop, problem.knownGrasps) {}

  /// One try at a first route.
  std::optional<Route> round(Search& search, const SearchBudget& budget) {
    const auto shortcut = [&]() -> std::optional<Route> {
      if (!planner_.shortRoutes_) return std::nullopt;
      if (!finder_ || finderGrasps_ != &search.grasps)
        finder_.emplace(problem_, *(finderGrasps_ = &search.grasps), knownSet(), planners_);
      return finder_->shortcut(budget, problem_.random);
    };
    failure = "no way was found in a few transfers";
    if (planner_.shortRoutes_ && roadmap() == nullptr) {
      if (auto route = shortcut()) return route;
      if (budget.scale == 1 && (planner_.maxRounds_ == 0 || planner_.maxRounds_ > 2)) return std::nullopt;
    }
    const CertificateData* data = certify();
    if (data == nullptr) return std::nullopt;
    if (!roadmapSearch_) roadmapSearch_.emplace(problem_, *data, planners_, planner_.shortRoutes_);
    if (const auto path =
            roadmapSearch_->between(problem_.start, problem_.goal, problem_.goalClass, budget, problem_.random)) {
      isCertified = !roadmapSearch_->wasRepaired();
      return Route::along(cell_, *path);
    }
    if (auto route = shortcut()) return route;
    auto path = afterEscapes(search, *data, budget);
    // Both ends may lie in a sliver of their own.
    if (!path && !problem_.goalClass && onOneLevel(problem_.start.object, problem_.goal.object))
      path = planners_.searchSlide(problem_.start, problem_.goal, budget, problem_.random);
    return path ? std::optional(Route::along(cell_, *path)) : std::nullopt;
  }

  void improve(Solution& best) {
    constexpr int kMostIdlePasses = 200;
    const double passes =
        !planner_.shortRoutes_ || best.route.pieces.empty() ? 0 : planner_.effort_.value_or(objective_ ? INFINITY : 1);
    // Timing the first route is work that a single pass can often do without.
    if (objective_ || passes > 1) planner_.bestCost_ = costOf(best.whole());
    Improver improver(problem_, *best.grasps, knownSet(), planners_);
    int idle = 0;
    const Improver::Offer offer = [&](Route route) {
      const double cost = costOf(best.with(route));
      if (objective_ ? !objective_->isCostBetterThan(base::Cost(cost), base::Cost(planner_.bestCost_))
                     : !best.whole().isLongerThan(cost + 1e-9, cell_, problem_.filter))
        return;
      best.route = std::move(route);
      planner_.bestCost_ = cost;
      idle = 0;
    };
    const auto isSatisfied = [&] { return objective_ && objective_->isSatisfied(base::Cost(planner_.bestCost_)); };
    for (int pass = 0; pass < passes && idle++ < kMostIdlePasses && !isSatisfied() && !problem_.stop();
         ++pass, ++best.passes)
      improver.pass(best.passes, best.route, offer, Random(best.seed, best.passes));
    if (passes > 0) planner_.bestCost_ = costOf(best.whole());
  }

  /// Of a certificate of any format.
  const GraspableSet* knownSet() const {
    for (const auto* certificate : {&planner_.computed_, &planner_.given_})
      if (*certificate && (*certificate)->data().surveyed) return &(*certificate)->data().graspable;
    return nullptr;
  }

  const LocalPlanners& planners() const { return planners_; }

  std::string failure;
  bool isCertified = false;  ///< Is the first route made of the certificate's own motions?

 private:
  double costOf(const Route& route) const {
    return objective_ ? planner_.pathOf(route.path())->cost(objective_).value() : route.seconds(cell_, problem_.filter);
  }

  /// Null if there is no certificate with motions yet.
  const CertificateData* roadmap() const {
    if (const auto& given = planner_.given_; given && given->data().surveyed && !given->data().isFormer())
      return &given->data();
    const auto& computed = planner_.computed_;
    return computed && !computed->data().ranOutOfTime && !computed->data().isFormer() ? &computed->data() : nullptr;
  }

  /// Null if time ran out before there was one.
  const CertificateData* certify() {
    if (roadmap() == nullptr) {
      finder_.reset();
      planner_.computed_ =
          certifyUntil(planner_.space_.cell(), {.seed = problem_.random.seed(), .progress = planner_.progress_},
                       planner_.computed_ ? planner_.computed_ : planner_.given_, problem_.stop);
    }
    return roadmap();
  }

  /// An end that the roadmap does not reach first gets a way of its own to somewhere that it does.
  std::optional<Waypoints> afterEscapes(Search& search, const CertificateData& data, const SearchBudget& budget) {
    const std::array attached{roadmapSearch_->isAttached(0), roadmapSearch_->isAttached(1)};
    failure = !whyIncomplete(data).empty() ? "the certificate is incomplete, and does not join the start to the goal"
                                           : "no way along the certificate's motions was found";
    if (problem_.goalClass && !attached[1]) {
      failure = "no graspable placement is known in the goal class";
      return std::nullopt;
    }
    std::array<Waypoints, 2> ways{Waypoints{problem_.start}, Waypoints{problem_.goal}};
    for (int end = 0; end < (problem_.goalClass ? 1 : 2); ++end) {
      // Once the usual budget has failed, an end that seems attached may be what is at fault.
      if (attached[end] && budget.scale == 1) continue;
      if (auto way = escapeToRoadmap(search, planners_, data.graspable, ways[end].front(), budget, problem_.random)) {
        ways[end] = std::move(*way);
      } else if (!attached[end]) {
        if (whyIncomplete(data).empty())
          failure = fmt::format("the {} can be grasped, but no slide or transfer away from it was found",
                                end == 0 ? "start" : "goal");
        return std::nullopt;
      }
    }
    if (ways[0].size() + ways[1].size() == 2) return std::nullopt;
    const auto middle =
        roadmapSearch_->between(ways[0].back(), ways[1].back(), problem_.goalClass, budget, problem_.random);
    if (!middle) return std::nullopt;
    append(ways[0], *middle);
    append(ways[0], reversed(ways[1]));
    return ways[0];
  }

  ManipulationPlanner& planner_;
  Problem& problem_;
  const CellModel& cell_;
  base::OptimizationObjectivePtr objective_;
  LocalPlanners planners_;
  std::optional<RoadmapSearch> roadmapSearch_;
  std::optional<Improver> finder_;
  const GraspSet* finderGrasps_ = nullptr;
};

namespace {

Problem between(Problem& whole, const Configuration& start, const Configuration& goal) {
  Problem part{whole.cell, start, goal, std::nullopt, true, whole.stop, whole.filter, Random(whole.random.seed())};
  part.knownGrasps = whole.knownGrasps;
  return part;
}

}  // namespace

ManipulationPlanner::ManipulationPlanner(const base::SpaceInformationPtr& information,
                                         std::optional<Certificate> certificate)
    : PlannerBase(information, "ManipulationPlanner"),
      given_(std::move(certificate)),
      inPlacementSettings_(information),
      closedChainSettings_(information) {
  specs_.multithreaded = true;
  specs_.optimizingPaths = true;
  declareParam<double>("effort", this, &ManipulationPlanner::setEffort, &ManipulationPlanner::getEffort, "0.:1.:1000.");
  declareParam<bool>("short_routes", this, &ManipulationPlanner::setShortRoutes, &ManipulationPlanner::getShortRoutes,
                     "0,1");
  declareParam<unsigned>("max_rounds", this, &ManipulationPlanner::setMaxRounds, &ManipulationPlanner::getMaxRounds,
                         "0:1:100");
  params_.include(inPlacementSettings_.params(), "in_placement");
  params_.include(closedChainSettings_.params(), "closed_chain");
  for (const char* own : {"in_placement.seed", "closed_chain.seed"}) params_.remove(own);
  addPlannerProgressProperty("best cost REAL", [this] { return fmt::format("{}", bestCost_.load()); });
  const CellModel& cell = space_.cell()->model();
  if (!given_) {
    gridFor(cell);  // refuses too fine a grid here, since solve() must not throw
    return;
  }
  if (const std::string changes = changesSince(given_->data().dependencies, cell); !changes.empty())
    reject("the certificate is for another cell: changed are {}; certify again", changes);
  if (given_->data().surveyed) knownGrasps_ = given_->data().grasps.get();
}

ManipulationPlanner::~ManipulationPlanner() = default;

void ManipulationPlanner::clear() {
  PlannerBase::clear();
  computed_.reset();
}

void ManipulationPlanner::clearQuery() {
  PlannerBase::clearQuery();
  best_.reset();
  bestCost_ = INFINITY;
}

void ManipulationPlanner::setEffort(double effort) {
  if (!(effort >= 0))
    reject("an effort of {} is out of range; give 0 for the first plan, or more for a shorter one", effort);
  effort_ = effort;
}

Plan ManipulationPlanner::getPlan() const {
  if (!best_) reject("there is no plan yet; call solve(), and see that it returns an exact solution");
  Plan plan = best_->whole().plan(space_.cell()->model(), userFilterOf(*si_));
  plan.toHeld = best_->heldEnds[1] != nullptr;
  plan.guaranteeHeld = best_->guaranteeHeld;
  return plan;
}

Outcome ManipulationPlanner::plan(Problem& problem) {
  best_.reset();
  bestCost_ = INFINITY;
  const bool hasHeldEnd = heldEndsOf(problem) != std::array{false, false};
  if (auto refusal = hasHeldEnd ? refuseHeld(problem) : std::nullopt) return std::move(*refusal);

  // The validity checker may have changed since an earlier solution.
  const auto* earlier = std::any_cast<std::shared_ptr<Solution>>(&problem.progress);
  if (earlier != nullptr && (*earlier)->mayBeShort == shortRoutes_ &&
      passes(problem.filter, (*earlier)->whole().path())) {
    best_ = *earlier;
    if (problem.filter && !best_->route.pieces.empty()) best_->route = Route::along(problem.cell, best_->route.path());
  } else if (Outcome outcome = hasHeldEnd ? findHeld(problem) : findResting(problem, maxRounds_); !best_) {
    return outcome;
  }
  problem.progress = best_;
  Problem middle = hasHeldEnd && !best_->route.pieces.empty()
                       ? between(problem, best_->route.start(), best_->route.goal())
                       : problem;
  Run(*this, middle).improve(*best_);
  return Outcome::solved(best_->whole().path());
}

Outcome ManipulationPlanner::findResting(Problem& problem, unsigned mostRounds) {
  if (const auto level = problem.cell.resting.levelOf(problem.start.object);
      level && level->placementClass == problem.goalClass)
    problem.goalClass.reset();
  if (auto refusal = refuse(problem)) return std::move(*refusal);
  Run run(*this, problem);
  static const GraspSet kNone;
  Solution found{{}, &kNone, problem.random.seed(), shortRoutes_};
  Outcome outcome = planInRounds(
      problem, mostRounds, run.failure,
      [&](Search& search, const SearchBudget& budget) {
        const auto route = run.round(search, budget);
        found.grasps = &search.grasps;
        return route ? std::optional(route->path()) : std::nullopt;
      },
      given_ && !given_->data().isFormer() && given_->data().surveyed);
  if (outcome.status != Outcome::Status::EXACT_SOLUTION) return outcome;
  found.route = Route::along(problem.cell, outcome.path);
  if (given_ && !problem.cell.scene.clutter.empty()) found.guaranteeHeld = run.isCertified;
  best_ = std::make_shared<Solution>(std::move(found));
  return outcome;
}

/// Each held end is joined to a placement by one transfer, which leaves an ordinary query.
Outcome ManipulationPlanner::findHeld(Problem& problem) {
  constexpr unsigned kUsualRounds = 4;
  const std::array held = heldEndsOf(problem);
  const Run run(*this, problem);
  const auto pieceOf = [](Waypoints motion) {
    return std::make_shared<Piece>(Stretch{Segment::Kind::Transfer, std::move(motion)});
  };
  std::string failure = "time ran out";
  for (const unsigned first = problem.done; (maxRounds_ == 0 || problem.doneNow < maxRounds_) && !problem.stop();
       ++problem.doneNow) {
    if (problem.takesTurns && problem.done > first) return Outcome::paused();
    const unsigned round = problem.done++;
    const GraspSet* grasps = problem.grasps(round < kUsualRounds ? GraspSpacing::Usual : GraspSpacing::Fine);
    if (grasps == nullptr) break;
    const Search search{problem.cell, *grasps, problem.stop, problem.filter};
    const SearchBudget budget = SearchBudget::ofRound(static_cast<int>(round) + 1).forQuickMotion(1);
    if (auto motion =
            held[0] && held[1] ? carryAcross(problem, run.planners(), budget, problem.random) : std::nullopt) {
      best_ = std::make_shared<Solution>(Solution{{}, grasps, 0, shortRoutes_, 0, {}, {nullptr, pieceOf(*motion)}});
      return Outcome::solved(std::move(*motion));
    }

    std::array ends{problem.start, problem.goal};
    std::array<PiecePtr, 2> pieces;
    const auto isDown = [&](int end) {
      if (!held[end]) return true;
      const auto motion =
          putDown(problem, end, ends[1 - end].object, search, run.planners(), run.knownSet(), budget, problem.random);
      failure =
          fmt::format("no grasp and way were found between a placement and the held {}", end == 0 ? "start" : "goal");
      if (!motion) return false;
      ends[end] = motion->back();
      pieces[end] = pieceOf(end == 0 ? *motion : reversed(*motion));
      return true;
    };
    if (!isDown(0) || !isDown(1)) continue;
    Problem middle = between(problem, ends[0], ends[1]);
    middle.goalClass = problem.goalClass;
    if (problem.goalClass) middle.goal.object = middle.start.object;
    Outcome outcome = findResting(middle, 3 + round);
    if (best_) {
      best_->heldEnds = pieces;
      return outcome;
    }
    failure = outcome.reason;
  }
  return Outcome::gaveUp(problem, failure);
}

}  // namespace ompl::bimanual
