#include "ompl_bimanual/manipulation/Query.h"

#include <ompl/base/ScopedState.h>

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/transit/BackAway.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/query/MeasuredEnds.h"
#include "ompl_bimanual/planning/query/Route.h"
#include "ompl_bimanual/planning/spaces/Validators.h"
#include "ompl_bimanual/planning/verdicts/Obstructions.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"
#include "ompl_bimanual/trajectory/PlanParts.h"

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
  auto definition = std::make_shared<base::ProblemDefinition>(information);
  definition->addStartState(state);
  if (query.toHeld && query.toArms) {
    space.setConfiguration(state.get(), detail::heldGoalOf(space.cell()->model(), query));
    definition->setGoalState(state);
    return definition;
  }
  const Pose& to = detail::isNear(query.from, query.to, kTypedRounding, kTypedRounding) ? query.from : query.to;
  auto goal = std::make_shared<PlacementGoal>(information, to);
  if (query.toClass) goal = std::make_shared<PlacementGoal>(information, *query.toClass);
  if (query.toRegion) goal = std::make_shared<PlacementGoal>(information, *query.toRegion);
  goal->setSymmetric(!isStop);
  if (query.toArms) goal->setArms(*query.toArms);
  goal->setHeld(query.toHeld);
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

Plan planAlong(const detail::CellModel& cell, const detail::Waypoints& path, bool endsHeld) {
  detail::Motions motions = detail::motionsAlong(cell, path);
  if (endsHeld && !motions.back().mode.isTransfer())
    motions.push_back({detail::HoldMode::at(cell, path.back()), {path.back(), path.back()}});
  Plan plan = detail::Route::of(std::move(motions)).plan(cell);
  plan.toHeld = plan.toHeld || endsHeld;
  return plan;
}

}  // namespace

struct QuerySolver::Kept {
  /// Returns the answer if there is no path.
  std::optional<Answer> search(const Query& query, bool isStop, const WorkOptions& options,
                               const detail::StopCondition& stop);
  detail::Waypoints path() const;
  Answer direct(const Query& query, const WorkOptions& options, const detail::StopCondition& stop);
  /// Plans each leg from where the arms let go in the last.
  Answer throughStops(Query query, const WorkOptions& options, const detail::StopCondition& stop);
  Answer bestThroughStops(Query query, const WorkOptions& options, const detail::StopCondition& stop);
  /// Puts the straight line from `start` before a plan that begins close by.
  void prependLine(const Configuration& start, Plan& plan) const;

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
  planner.clearQuery();
  planner.setSeed(detail::Random(options.seed).seed());  // never 0, which would mean a new one each time
  planner.setEffort(query.effort);
  planner.setShortRoutes(query.route == Query::Route::Improved);
  planner.setMaxRounds(kMostRounds);
  planner.setProgress(options.progress);
  planner.setProblemDefinition(define(information, *space, query, isStop));
  const auto status = planner.solve(base::PlannerTerminationCondition(stop));
  if (status == base::PlannerStatus::EXACT_SOLUTION) return std::nullopt;
  const std::string reason = detail::withScanHint(cell->scene(), planner.getReason());
  // The rules would let such a pair part, which we plan only for arms that are free to back away.
  if (status == base::PlannerStatus::INVALID_START &&
      detail::isOnlyTooNear(cell->model(), space->configuration(planner.getProblemDefinition()->getStartState(0))))
    return Answer{
        Answer::Verdict::Undecided, reason + "; move them apart, or plan the way out with a smaller `tolerance`", {}};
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

Answer QuerySolver::Kept::direct(const Query& query, const WorkOptions& options, const detail::StopCondition& stop) {
  if (auto failure = search(query, false, options, stop)) return std::move(*failure);
  Plan plan = planner.getPlan();
  // To the planner, a state at a placement rests, whatever the grippers do.
  if (query.toHeld && !plan.toHeld) plan = planAlong(cell->model(), path(), true);
  return {Answer::Verdict::Solved, "", std::move(plan)};
}

Answer QuerySolver::Kept::throughStops(Query query, const WorkOptions& options, const detail::StopCondition& stop) {
  const detail::CellModel& model = cell->model();
  detail::Waypoints whole;
  bool guaranteeHeld = true;
  for (std::size_t i = 0; i < query.via.size(); ++i) {
    const Query leg{.from = query.from,
                    .to = query.via[i],
                    .fromArms = query.fromArms,
                    .effort = query.effort,
                    .route = query.route,
                    .fromHeld = query.fromHeld};
    if (auto failure = search(leg, true, options, stop)) {
      failure->reason = fmt::format("on the way to stop {}, {}", i + 1, failure->reason);
      return std::move(*failure);
    }
    guaranteeHeld = guaranteeHeld && planner.guaranteeHeld().value_or(true);
    detail::Waypoints own = path();
    endAtRelease(model, own);
    detail::append(whole, own);
    query.fromHeld.reset();
    std::tie(query.from, query.fromArms) = std::pair(own.back().object, own.back().arms);
  }
  if (auto failure = search(query, false, options, stop)) return std::move(*failure);
  detail::append(whole, path());
  Plan plan = planAlong(model, whole, query.toHeld);
  if (const auto last = planner.guaranteeHeld()) plan.guaranteeHeld = guaranteeHeld && *last;
  return {Answer::Verdict::Solved, "", std::move(plan)};
}

/// A quicker leg may leave the arms worse placed for the next. So the whole is planned at the efforts 0, 1, 2, 4 and so
/// on, and the best is kept: more effort then only adds to the plans that are compared.
Answer QuerySolver::Kept::bestThroughStops(Query query, const WorkOptions& options, const detail::StopCondition& stop) {
  constexpr double kMostEffort = 1024;
  planner.setEffort(query.effort);  // refuses one that is out of range
  const double most = query.route == Query::Route::Improved ? std::min(std::ceil(query.effort), kMostEffort) : 0;
  query.effort = 0;
  Answer best = throughStops(query, options, stop);
  for (int effort = 1; effort <= most && best.verdict == Answer::Verdict::Solved && !stop(); effort *= 2) {
    query.effort = effort;
    if (Answer next = throughStops(query, options, stop);
        next.verdict == Answer::Verdict::Solved && next.plan.duration() < best.plan.duration())
      best = std::move(next);
  }
  return best;
}

void QuerySolver::Kept::prependLine(const Configuration& start, Plan& plan) const {
  geometric::PathGeometric line(information);
  base::ScopedState<> state(information);
  for (const Configuration& end : {start, plan.segments.front().waypoints.front().configuration}) {
    space->setConfiguration(state.get(), end);
    line.append(state.get());
  }
  const std::vector<Segment> rest = std::exchange(plan.segments, makePlan(line).segments);
  detail::appendSegments(plan, rest);
  plan.fromArms = start.arms;
}

Answer QuerySolver::solve(const Query& query, const WorkOptions& options) {
  if (const CellPtr cell = detail::cellFor(kept_->cell, query); cell != kept_->cell)
    return QuerySolver(cell, kept_->certificate).solve(query, options);
  return detail::runWithin(options, [&](const std::function<bool()>& stop) -> Answer {
    const detail::MeasuredEnds ends(kept_->cell->model(), query);
    // A certificate that is computed for this query serves all its legs, and no other query.
    kept_->planner.clear();
    Query rest = ends.query();
    Configuration measured = kept_->cell->home(rest.from);
    measured.arms = rest.fromArms.value_or(measured.arms);
    const auto clear = rest.fromHeld ? std::nullopt : detail::backAway(kept_->cell->model(), measured);
    if (clear) rest.fromArms = clear->arms;
    Answer answer =
        rest.via.empty() ? kept_->direct(rest, options, stop) : kept_->bestThroughStops(rest, options, stop);
    if (answer.verdict == Answer::Verdict::Solved && clear) kept_->prependLine(measured, answer.plan);
    if (answer.verdict == Answer::Verdict::Solved && !ends.restore(answer.plan))
      return {Answer::Verdict::Undecided,
              "an endless joint has no room for the whole turns between its two ends; wind the goal's joints as the "
              "start's are",
              {}};
    return answer;
  });
}

Answer solve(const CellPtr& cell, const Query& query, const std::optional<Certificate>& certificate,
             const WorkOptions& options) {
  return QuerySolver(cell, certificate).solve(query, options);
}

}  // namespace ompl::bimanual
