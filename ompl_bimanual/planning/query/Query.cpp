#include "ompl_bimanual/manipulation/Query.h"

#include <ompl/base/ScopedState.h>

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/query/MeasuredEnds.h"
#include "ompl_bimanual/planning/query/Route.h"
#include "ompl_bimanual/planning/spaces/Validators.h"
#include "ompl_bimanual/planning/verdicts/Obstructions.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"

namespace ompl::bimanual {
namespace {

constexpr unsigned kMostRounds = 14;

base::ProblemDefinitionPtr define(const base::SpaceInformationPtr& information, const BimanualStateSpace& space,
                                  const Query& query, bool isStop) {
  constexpr double kTypedRounding = 1e-5;
  Configuration start = space.cell()->home(query.from);
  start.arms = query.fromArms.value_or(start.arms);
  if (query.fromHeld) {
    std::tie(start.object, start.grippers) = std::pair(query.from, query.fromHeld->grippers);
    if (!detail::ClosedChain::at(space.cell()->model(), start))
      detail::reject(
          "the grippers do not both hold the object at the held start; give the end of a plan made in this scene");
  }
  base::ScopedState<> state(information);
  space.setConfiguration(state.get(), start);
  const Pose& to = detail::isNear(query.from, query.to, kTypedRounding, kTypedRounding) ? query.from : query.to;
  auto goal = std::make_shared<PlacementGoal>(information, to);
  if (query.toClass) goal = std::make_shared<PlacementGoal>(information, *query.toClass);
  if (query.toRegion) goal = std::make_shared<PlacementGoal>(information, *query.toRegion);
  goal->setSymmetric(!isStop);
  if (query.toArms) goal->setArms(*query.toArms);
  goal->setHeld(query.toHeld);
  auto definition = std::make_shared<base::ProblemDefinition>(information);
  definition->addStartState(state);
  definition->setGoal(goal);
  return definition;
}

/// Ends the path once the arms have let go of the object for the last time, in place of going home.
void endAtRelease(const detail::CellModel& cell, detail::Waypoints& path) {
  const auto held = std::ranges::find_if(
      path, [&](const Configuration& state) { return detail::isSame(state.object, path.back().object); });
  const detail::GraspSet none;
  const auto release = detail::letGo({cell, none}, *held);
  if (!release) return;
  path.erase(held + 1, path.end());
  detail::append(path, *release);
}

}  // namespace

struct QuerySolver::Kept {
  /// Returns the answer if there is no path.
  std::optional<Answer> search(const Query& query, bool isStop, const WorkOptions& options,
                               const detail::StopCondition& stop);
  detail::Waypoints path() const;

  CellPtr cell;
  std::optional<Certificate> certificate;
  std::shared_ptr<BimanualStateSpace> space = std::make_shared<detail::WithoutProjections<BimanualStateSpace>>(cell);
  base::SpaceInformationPtr information = makeSpaceInformation(space);
  ManipulationPlanner planner{information, certificate};
};

QuerySolver::QuerySolver(CellPtr cell, std::optional<Certificate> certificate)
    : kept_(new Kept{std::move(cell), std::move(certificate)}) {}

QuerySolver::QuerySolver(QuerySolver&&) noexcept = default;
QuerySolver& QuerySolver::operator=(QuerySolver&&) noexcept = default;
QuerySolver::~QuerySolver() = default;

std::optional<Answer> QuerySolver::Kept::search(const Query& query, bool isStop, const WorkOptions& options,
                                                const detail::StopCondition& stop) {
  planner.clear();
  planner.setSeed(detail::Random(options.seed).seed());  // never 0, which would mean a new one each time
  planner.setEffort(query.effort);
  planner.setShortRoutes(query.route == Query::Route::Improved);
  planner.setMaxRounds(kMostRounds);
  planner.setProgress(options.progress);
  planner.setProblemDefinition(define(information, *space, query, isStop));
  const auto status = planner.solve(base::PlannerTerminationCondition(stop));
  if (status == base::PlannerStatus::EXACT_SOLUTION) return std::nullopt;
  const std::string reason = detail::withScanHint(cell->scene(), planner.getReason());
  if (planner.isProvedInfeasible()) return Answer{Answer::Verdict::Infeasible, reason, {}};
  const bool searched = status == base::PlannerStatus::ABORT || status == base::PlannerStatus::TIMEOUT;
  const detail::GraspSet* known =
      certificate && certificate->data().surveyed ? certificate->data().grasps.get() : nullptr;
  const auto cause = searched && !query.fromHeld
                         ? detail::overloadAt(cell->model(), cell->home(query.from).object, known, stop)
                         : std::nullopt;
  return Answer{Answer::Verdict::Undecided, reason + (cause ? "; " + *cause : ""), {}};
}

detail::Waypoints QuerySolver::Kept::path() const {
  const auto solution =
      std::static_pointer_cast<geometric::PathGeometric>(planner.getProblemDefinition()->getSolutionPath());
  detail::Waypoints waypoints;
  for (const base::State* state : solution->getStates()) waypoints.push_back(space->configuration(state));
  return waypoints;
}

Answer QuerySolver::solve(const Query& query, const WorkOptions& options) {
  if (const CellPtr cell = detail::cellFor(kept_->cell, query); cell != kept_->cell)
    return QuerySolver(cell, kept_->certificate).solve(query, options);
  return detail::runWithin(options, [&](const std::function<bool()>& stop) -> Answer {
    const detail::CellModel& cell = kept_->cell->model();
    const detail::MeasuredEnds ends(cell, query);
    Query rest = ends.query();
    detail::Waypoints path;
    bool guaranteeHeld = true;
    for (std::size_t i = 0; i < rest.via.size(); ++i) {
      const Query leg{.from = rest.from,
                      .to = rest.via[i],
                      .fromArms = rest.fromArms,
                      .effort = rest.effort,
                      .route = rest.route,
                      .fromHeld = rest.fromHeld};
      if (auto failure = kept_->search(leg, true, options, stop)) {
        failure->reason = fmt::format("on the way to stop {}, {}", i + 1, failure->reason);
        return std::move(*failure);
      }
      guaranteeHeld = guaranteeHeld && kept_->planner.guaranteeHeld().value_or(true);
      detail::Waypoints own = kept_->path();
      endAtRelease(cell, own);
      detail::append(path, own);
      rest.fromHeld.reset();
      std::tie(rest.from, rest.fromArms) = std::pair(own.back().object, own.back().arms);
    }
    if (auto failure = kept_->search(rest, false, options, stop)) return std::move(*failure);
    if (!path.empty()) detail::append(path, kept_->path());
    Plan plan = path.empty() ? kept_->planner.getPlan() : detail::Route::along(cell, path, rest.toHeld).plan(cell);
    plan.toHeld = plan.toHeld || rest.toHeld;
    if (const auto last = kept_->planner.guaranteeHeld()) plan.guaranteeHeld = guaranteeHeld && *last;
    if (!ends.restore(plan))
      return {Answer::Verdict::Undecided,
              "an endless joint has no room for the whole turns between its two ends; wind the goal's joints as the "
              "start's are",
              {}};
    return {Answer::Verdict::Solved, "", std::move(plan)};
  });
}

Answer solve(const CellPtr& cell, const Query& query, const std::optional<Certificate>& certificate,
             const WorkOptions& options) {
  return QuerySolver(cell, certificate).solve(query, options);
}

}  // namespace ompl::bimanual
