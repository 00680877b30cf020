#include "ompl_bimanual/manipulation/ManipulationPlanner.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/model/scene/Additions.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/planning/certificate/Certify.h"
#include "ompl_bimanual/planning/certificate/Groups.h"
#include "ompl_bimanual/planning/certificate/Survey.h"
#include "ompl_bimanual/planning/planners/Rounds.h"
#include "ompl_bimanual/planning/query/LazySearch.h"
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

/// One call of solve() on one problem: a LazySearch for each round until there is a plan, and one for each pass after.
class ManipulationPlanner::Run {
 public:
  Run(ManipulationPlanner& planner, Problem& problem)
      : planner_(planner),
        problem_(problem),
        isHeld_(heldEndsOf(problem)),
        objective_(problem, planner.pdef_->getOptimizationObjective()),
        roles_{{planner.inPlacement_, planner.closedChain_, problem.transitPlanner},
               &planner.inPlacementSettings_,
               &planner.closedChainSettings_},
        planners_(problem.sharedCell, roles_, problem.stop, problem.knownGrasps) {}

  /// Sets `best_` if it solves the problem.
  Outcome findFirst() {
    static const GraspSet kNone;
    Solution found{{}, &kNone, problem_.memory.random.seed(), planner_.shortRoutes_, isHeld_[1]};
    if (planner_.given_ && hasAdditions(problem_.cell.scene)) found.guaranteeHeld = false;
    const auto round = [&](Search& search, const SearchBudget& /*budget*/) {
      found.grasps = &search.grasps;
      found.landingAngle = search.landingAngle = landingAngle();
      return tryRound(search, static_cast<int>(problem_.memory.done), found.guaranteeHeld);
    };
    Outcome outcome = planInRounds(problem_, planner_.maxRounds_, failure_, round, roadmap() != nullptr);
    if (outcome.status != Outcome::Status::EXACT_SOLUTION) return outcome;
    found.route = routeAlong(outcome.path);
    if (planner_.shortRoutes_ && !objective_.isUsers())
      found.route = found.route.optimised(problem_.cell, Optimisation::Quick, found.seed, problem_.stop);
    found.passes = hasImproved_ ? 1 : 0;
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
      if (route.pieces.empty()) return;
      if (isHeld_[1]) route.endHeld(problem_.cell);
      const double cost = objective_.costOf(route);
      if (!objective_.isBetter(cost, best.route)) return;
      best.route = std::move(route);
      objective_.compareWith(best.route);
      planner_.bestCost_ = cost;
      idle = 0;
    };
    for (int pass = hasImproved_ ? 1 : 0; (pass < passes || deservesMore(best)) && idle++ < kMostIdlePasses &&
                                          !objective_.isSatisfied(planner_.bestCost_) && !problem_.stop();
         ++pass, ++best.passes) {
      Search search = problem_.searchOn(*best.grasps);
      search.landingAngle = best.landingAngle;
      Effort effort = Effort::improving(best.passes);
      effort.guessesFromRest = std::ranges::any_of(best.route.pieces, &Piece::isTransfer);
      LazySearch lazy = searchWith(search, effort, Random(best.seed, best.passes));
      lazy.improve(Route(best.route), receive);
      keep(lazy);
    }
    planner_.bestCost_ = objective_.costOf(best.route);
  }

  Route routeAlong(const Waypoints& path) const { return Route::along(problem_.cell, path, isHeld_[1]); }

 private:
  /// A complete certificate promises a plan. So if some rounds have found none with steady landings, any will do.
  double landingAngle() const {
    constexpr unsigned kSteadyRounds = 4;
    if (problem_.memory.done >= kSteadyRounds) return 0;
    const Resting& resting = problem_.cell.resting;
    const Pose& start = problem_.start.object;
    return problem_.goalClass ? resting.landingAngle(start, Level{*problem_.goalClass})
                              : resting.landingAngle(start, problem_.goal.object);
  }

  /// A long route has the most to gain, so it gets a few passes however low the effort is.
  bool deservesMore(const Solution& best) const {
    constexpr int kPassesForLongRoutes = 4;
    constexpr double kLongRouteMoves = 16;
    return best.passes < kPassesForLongRoutes &&
           best.route.isLongerThan(kLongRouteMoves * problem_.cell.robot.shortMoveSeconds(), problem_.cell);
  }

  std::optional<Waypoints> tryRound(Search& search, int round, std::optional<bool>& guaranteeHeld) {
    // A few transfers are found far sooner than a certificate is computed.
    constexpr int kRoundsWithoutRoadmap = 2;
    const unsigned most = planner_.maxRounds_;
    if (!planner_.shortRoutes_ || round >= kRoundsWithoutRoadmap || (most > 0 && problem_.memory.doneNow + 1 >= most))
      certify();
    const bool hasRoadmap = roadmap() != nullptr;
    if (!hasRoadmap && !planner_.shortRoutes_) return std::nullopt;
    if (round == 0 && hasRoadmap && (guaranteeHeld || !planner_.shortRoutes_)) {
      auto path = tryEffort(search, Effort::certified(0));
      if (guaranteeHeld) guaranteeHeld = path.has_value();
      if (path || !planner_.shortRoutes_) return path;
    }
    return tryEffort(search, planner_.shortRoutes_ ? Effort::first(round, hasRoadmap) : Effort::certified(round));
  }

  std::optional<Waypoints> tryEffort(Search& search, const Effort& effort) {
    LazySearch lazy = searchWith(search, effort, Random(problem_.memory.random.seed()));
    auto path = lazy.findFirst();
    if (!path) failure_ = whyNot(lazy);
    hasImproved_ = path && effort.worthGuessing > 0 && lazy.hasGuessed();
    keep(lazy);
    return path;
  }

  LazySearch searchWith(Search& search, const Effort& effort, Random random) {
    if (std::exchange(holdsAreOf_, &search.grasps) != &search.grasps) holds_ = {};
    const GraspableSet* graspable = nullptr;
    for (const auto* certificate : {&planner_.given_, &planner_.computed_})
      if (*certificate && (*certificate)->data().surveyed) graspable = &(*certificate)->data().graspable;
    return {problem_, search, planners_, objective_, {roadmap(), graspable}, effort, holds_, random};
  }

  void keep(LazySearch& lazy) {
    planner_.explored_ =
        std::make_unique<Explored>(problem_.sharedCell, lazy.takeGraph(), planner_.computed_, planners_.takeTrees());
  }

  std::string whyNot(const LazySearch& lazy) const {
    const CertificateData* data = roadmap();
    if (data == nullptr) return "no way was found in a few transfers";
    if (!whyIncomplete(*data).empty())
      return "the certificate is incomplete, and does not join the start to the goal" +
             (data->remedy.empty() ? "" : ". " + data->remedy);
    for (int end = 0; end < 2; ++end) {
      const char* name = end == 0 ? "start" : "goal";
      if (lazy.isAttached(end)) continue;
      if (end == 1 && problem_.goalClass) return "no graspable placement is known in the goal class";
      return isHeld_[end] ? fmt::format("no grasp and way were found between a placement and the held {}", name)
                          : fmt::format("the {} can be grasped, but no slide or transfer away from it was found", name);
    }
    return "no way along the certificate's motions was found";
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
  std::array<bool, 2> isHeld_;
  Objective objective_;
  Roles roles_;
  LocalPlanners planners_;
  EndHolds holds_;
  const GraspSet* holdsAreOf_ = nullptr;
  /// The first search has looked for a quicker way than the roadmap's, which counts as the first pass.
  bool hasImproved_ = false;
  std::string failure_ = "time ran out";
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
        std::isfinite(seconds) && searched.stageOf(arc / 2) != Edge::Stage::Guess)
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
    if (problem.cell.validator.hooks()) best_->route = run.routeAlong(best_->route.path());
  } else if (Outcome outcome = run.findFirst(); !best_) {
    return outcome;
  }
  problem.memory.kept = best_;
  run.improve(*best_);
  return Outcome::solved(best_->route.path());
}

}  // namespace ompl::bimanual
