#include "ompl_bimanual/manipulation/ManipulationPlanner.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/model/scene/Additions.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/planning/certificate/Certify.h"
#include "ompl_bimanual/planning/certificate/Groups.h"
#include "ompl_bimanual/planning/certificate/Survey.h"
#include "ompl_bimanual/planning/planners/Rounds.h"
#include "ompl_bimanual/planning/query/QuerySearch.h"
#include "ompl_bimanual/planning/spaces/Validators.h"
#include "ompl_bimanual/planning/verdicts/Verdicts.h"

namespace ompl::bimanual {

using namespace detail;

struct ManipulationPlanner::Solution {
  Route route;
  const GraspSet* grasps;  ///< The cell's.
  std::uint32_t seed;
  bool mayBeShort;
  bool endsHeld;
  int passes = 0;
  std::optional<bool> guaranteeHeld{};
  double landingAngle = 0;  ///< Of the search that found it.
};

/// What is left of the last search, for getPlannerData().
struct ManipulationPlanner::Explored {
  CellPtr cell;
  QueryGraph graph;
  std::optional<Certificate> certificate;  ///< The graph reads this, and the cell.
  std::vector<std::array<Configuration, 2>> trees;
};

/// One call of solve() on one problem: a QuerySearch for each round until there is a plan, and one for each pass after.
class ManipulationPlanner::Run {
 public:
  Run(ManipulationPlanner& planner, Problem& problem)
      : planner_(planner),
        problem_(problem),
        ends_(End::of(problem)),
        objective_(problem, planner.pdef_->getOptimizationObjective()),
        roles_{{planner.inPlacement_, planner.closedChain_, problem.transitPlanner},
               &planner.inPlacementSettings_,
               &planner.closedChainSettings_},
        planners_(problem.sharedCell, roles_, problem.stop, problem.knownGrasps) {}

  /// Sets `best_` if it solves the problem.
  Outcome findFirst() {
    static const GraspSet kNone;
    Solution found{{}, &kNone, problem_.memory.random.seed(), planner_.shortRoutes_, !ends_[1]->rests()};
    if (planner_.given_ && hasAdditions(problem_.cell.scene)) found.guaranteeHeld = false;
    const auto round = [&](Search& search, const SearchBudget& /*budget*/) {
      found.grasps = &search.grasps;
      found.landingAngle = search.landingAngle = landingAngle();
      auto route = tryRound(search, static_cast<int>(problem_.memory.done), found.guaranteeHeld);
      if (route) found.route = std::move(*route);
      return route ? std::optional(found.route.path()) : std::nullopt;
    };
    Outcome outcome = planInRounds(problem_, planner_.maxRounds_, failure_, round, roadmap() != nullptr);
    if (outcome.status != Outcome::Status::EXACT_SOLUTION) return outcome;
    // A query in which the object stays takes no round.
    if (found.route.parts.empty()) found.route = Route::of({{{}, outcome.path}});
    if (planner_.shortRoutes_ && !objective_.isUsers())
      found.route = found.route.optimised(problem_.cell, Optimisation::Quick, found.seed, problem_.stop);

    planner_.best_ = std::make_shared<Solution>(std::move(found));
    return outcome;
  }

  void improve(Solution& best) {
    constexpr int kMostIdlePasses = 200;
    const double passes = planner_.shortRoutes_ ? planner_.effort_.value_or(objective_.isUsers() ? INFINITY : 1) : 0;
    if (passes == 0) {
      if (objective_.isUsers()) planner_.bestCost_ = objective_.costOf(best.route);
      return;
    }
    if (!objective_.isUsers())
      best.route = best.route.optimised(problem_.cell, Optimisation::Thorough, best.seed, problem_.stop);
    planner_.bestCost_ = objective_.costOf(best.route);
    objective_.compareWith(best.route);
    int idle = 0;
    const auto receive = [&](Route route) {
      const double cost = objective_.costOf(route);
      if (!objective_.isBetter(cost, best.route)) return;
      best.route = std::move(route);
      objective_.compareWith(best.route);
      planner_.bestCost_ = cost;
      idle = 0;
    };
    for (int pass = 0; (pass < passes || deservesMore(best)) && idle++ < kMostIdlePasses &&
                       !objective_.isSatisfied(planner_.bestCost_) && !problem_.stop();
         ++pass, ++best.passes) {
      Search search = problem_.searchOn(*best.grasps);
      search.landingAngle = best.landingAngle;
      QuerySearch query({ends_, search, planners_, objective_, SearchSettings::improving(best.passes)}, knowledge(),
                        Random(best.seed, best.passes));
      query.improve(Route(best.route), receive);
      keep(query);
    }
    planner_.bestCost_ = objective_.costOf(best.route);
  }

 private:
  /// A complete certificate promises a plan. So if some rounds have found none with steady landings, any will do.
  double landingAngle() const {
    constexpr unsigned kSteadyRounds = 4;
    return problem_.memory.done >= kSteadyRounds ? 0 : ends_[1]->landingAngle(problem_.start.object);
  }

  /// A route with landings on its way has the most to gain, so it gets a few passes however low the effort is.
  static bool deservesMore(const Solution& best) {
    constexpr int kPassesForLandings = 4;
    return best.passes < kPassesForLandings && std::ranges::count_if(best.route.parts, &TimedMotion::isTransfer) > 1;
  }

  std::optional<Route> tryRound(Search& search, int round, std::optional<bool>& guaranteeHeld) {
    // A few transfers are found far sooner than a certificate is computed.
    constexpr int kRoundsWithoutRoadmap = 2;
    const unsigned most = planner_.maxRounds_;
    if (!planner_.shortRoutes_ || round >= kRoundsWithoutRoadmap || (most > 0 && problem_.memory.doneNow + 1 >= most))
      certify();
    const bool hasRoadmap = roadmap() != nullptr;
    if (!hasRoadmap && !planner_.shortRoutes_) return std::nullopt;
    if (round == 0 && hasRoadmap && (guaranteeHeld || !planner_.shortRoutes_)) {
      auto route = tryWith(search, SearchSettings::certified(0));
      if (guaranteeHeld) guaranteeHeld = route.has_value();
      if (route || !planner_.shortRoutes_) return route;
    }
    return tryWith(search,
                   planner_.shortRoutes_ ? SearchSettings::first(round, hasRoadmap) : SearchSettings::certified(round));
  }

  std::optional<Route> tryWith(Search& search, const SearchSettings& settings) {
    QuerySearch query({ends_, search, planners_, objective_, settings}, knowledge(),
                      Random(problem_.memory.random.seed()));
    auto route = query.findFirst();
    if (!route) failure_ = whyNot(query);
    keep(query);
    return route;
  }

  Knowledge knowledge() const {
    const GraspableSet* graspable = nullptr;
    for (const auto* certificate : {&planner_.given_, &planner_.computed_})
      if (*certificate && (*certificate)->data().surveyed) graspable = &(*certificate)->data().graspable;
    return {roadmap(), graspable};
  }

  void keep(QuerySearch& query) {
    planner_.explored_ =
        std::make_unique<Explored>(problem_.sharedCell, query.takeGraph(), planner_.computed_, planners_.takeTrees());
  }

  /// Which end or part was not reached, and why its holds failed.
  std::string whyNot(const QuerySearch& query) const {
    std::string stuck;
    for (const auto& end : ends_)
      if (const std::string why = end->whyStuck(); !why.empty()) stuck += "; " + why;
    const CertificateData* data = roadmap();
    if (data == nullptr)
      return stuck.empty() ? "no few transfers were found that lead from the start to the goal" : stuck.substr(2);
    if (!whyIncomplete(*data).empty())
      return "the certificate is incomplete, and does not join the start to the goal" + stuck +
             (data->remedy.empty() ? "" : ". " + data->remedy);
    const End* detached = query.detachedEnd();
    return (detached != nullptr ? detached->whyDetached() : "no way along the certificate's motions was found") + stuck;
  }

  /// Null if there is no certificate with motions yet.
  const CertificateData* roadmap() const {
    if (const auto& given = planner_.given_; given && given->data().surveyed) return &given->data();
    const auto& computed = planner_.computed_;
    return computed && !computed->data().ranOutOfTime ? &computed->data() : nullptr;
  }

  void certify() {
    if (roadmap() != nullptr) return;
    planner_.computed_ =
        certifyUntil(planner_.space_.cell(), {.seed = problem_.memory.random.seed(), .progress = planner_.progress_},
                     planner_.computed_ ? planner_.computed_ : planner_.given_, {roles_.users}, problem_.stop);
  }

  ManipulationPlanner& planner_;
  Problem& problem_;
  Ends ends_;
  Objective objective_;
  Roles roles_;
  LocalPlanners planners_;
  std::string failure_ = "no search from the start had ended";
};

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
  explored_.reset();
  best_.reset();
  bestCost_ = INFINITY;
}

void ManipulationPlanner::setEffort(double effort) {
  if (!(effort >= 0))
    reject("an effort of {} is out of range; give 0 for the first plan, or more for a shorter one", effort);
  effort_ = effort;
}

void ManipulationPlanner::getPlannerData(base::PlannerData& data) const {
  PlannerBase::getPlannerData(data);
  if (!explored_) return;
  const QueryGraph& searched = explored_->graph;
  const Graph& graph = searched.graph();
  std::vector<unsigned> indices(graph.vertices(), base::PlannerData::INVALID_INDEX);
  for (int vertex = 0; vertex < graph.vertices(); ++vertex)
    if (const auto state = searched.stateOf(vertex)) indices[vertex] = data.addVertex(vertexOf(*state));
  for (int arc = 0; arc < 2 * graph.edges(); ++arc)
    if (const double seconds = searched.secondsOf(arc / 2);
        std::isfinite(seconds) && searched.stageOf(arc / 2) <= Edge::Stage::Proposed)
      data.addEdge(indices[graph.tail(arc)], indices[graph.head(arc)], {}, base::Cost(seconds));
  for (const auto& [parent, child] : explored_->trees) data.addEdge(vertexOf(parent), vertexOf(child));
}

std::optional<bool> ManipulationPlanner::guaranteeHeld() const { return best_ ? best_->guaranteeHeld : std::nullopt; }

Plan ManipulationPlanner::getPlan() const {
  if (!best_) reject("there is no plan yet; call solve(), and see that it returns an exact solution");
  Plan plan = best_->route.plan(hookedCellOf(*si_)->model());
  plan.toHeld = best_->endsHeld;
  plan.guaranteeHeld = best_->guaranteeHeld;
  return plan;
}

Outcome ManipulationPlanner::plan(Problem& problem) {
  requireNoRawScan(problem.cell.scene);
  best_.reset();
  bestCost_ = INFINITY;
  const std::array isHeld = heldEndsOf(problem);
  if (!isHeld[0] && problem.cell.resting.isInClass(problem.start.object, problem.goalClass)) problem.goalClass.reset();
  if (auto refusal = isHeld[0] || isHeld[1] ? refuseHeld(problem) : refuse(problem)) return std::move(*refusal);

  std::erase_if(problem.otherGoals, [&](const Pose& pose) { return !problem.cell.validator.canRest(pose); });
  Run run(*this, problem);
  // The validity checker may have changed since an earlier solution.
  const auto* earlier = std::any_cast<std::shared_ptr<Solution>>(&problem.memory.kept);
  if (earlier != nullptr && (*earlier)->mayBeShort == shortRoutes_ &&
      problem.cell.validator.hooksAllow((*earlier)->route.path())) {
    best_ = *earlier;
    if (problem.cell.validator.hooks()) best_->route = Route::of(best_->route.untimed());
  } else if (Outcome outcome = run.findFirst(); !best_) {
    return outcome;
  }
  problem.memory.kept = best_;
  run.improve(*best_);
  return Outcome::solved(best_->route.path());
}

}  // namespace ompl::bimanual
