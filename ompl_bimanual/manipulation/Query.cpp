#include "ompl_bimanual/manipulation/Query.h"

#include <ompl/base/ScopedState.h>

#include "ompl_bimanual/certificate/CertificateData.h"
#include "ompl_bimanual/chain/ClosedChain.h"
#include "ompl_bimanual/geometry/PoseMath.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/manipulation/MeasuredEnds.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"
#include "ompl_bimanual/spaces/Validators.h"
#include "ompl_bimanual/util/Deadline.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/verdicts/Obstructions.h"

namespace ompl::bimanual {
namespace {

constexpr unsigned kMostRounds = 14;

base::ProblemDefinitionPtr define(const base::SpaceInformationPtr& information, const BimanualStateSpace& space,
                                  const Query& query) {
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
  auto goal = query.toClass ? std::make_shared<PlacementGoal>(information, *query.toClass)
                            : std::make_shared<PlacementGoal>(information, to);
  if (query.toArms) goal->setArms(*query.toArms);
  goal->setHeld(query.toHeld);
  auto definition = std::make_shared<base::ProblemDefinition>(information);
  definition->addStartState(state);
  definition->setGoal(goal);
  return definition;
}

}  // namespace

struct QuerySolver::Kept {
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

Answer QuerySolver::solve(const Query& query, const WorkOptions& options) {
  return detail::runWithin(options, [&](const std::function<bool()>& stop) -> Answer {
    auto& [cell, certificate, space, information, planner] = *kept_;
    const detail::MeasuredEnds ends(cell->model(), query);
    const auto definition = define(information, *space, ends.query());
    planner.clear();
    planner.setSeed(detail::Random(options.seed).seed());  // never 0, which would mean a new one each time
    planner.setEffort(query.effort);
    planner.setShortRoutes(query.route == Query::Route::Improved);
    planner.setMaxRounds(kMostRounds);
    planner.setProgress(options.progress);
    planner.setProblemDefinition(definition);
    if (const auto status = planner.solve(base::PlannerTerminationCondition(stop));
        status != base::PlannerStatus::EXACT_SOLUTION) {
      if (planner.isProvedInfeasible()) return {Answer::Verdict::Infeasible, planner.getReason(), {}};
      const bool searched = status == base::PlannerStatus::ABORT || status == base::PlannerStatus::TIMEOUT;
      const detail::GraspSet* known =
          certificate && certificate->data().surveyed ? certificate->data().grasps.get() : nullptr;
      const auto cause = searched && !query.fromHeld
                             ? detail::overloadAt(cell->model(), cell->home(ends.query().from).object, known, stop)
                             : std::nullopt;
      return {Answer::Verdict::Undecided, planner.getReason() + (cause ? "; " + *cause : ""), {}};
    }
    Plan plan = planner.getPlan();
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
