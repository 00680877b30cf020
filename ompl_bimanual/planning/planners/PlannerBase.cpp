#include "ompl_bimanual/planners/PlannerBase.h"

#include <ompl/base/OptimizationObjective.h>
#include <ompl/geometric/PathGeometric.h>

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/transit/VectorPlanner.h"
#include "ompl_bimanual/planning/planners/Pairings.h"
#include "ompl_bimanual/planning/spaces/Validators.h"

namespace ompl::bimanual {

using detail::Outcome;

namespace {

/// OMPL has INFEASIBLE from version 1.6.
template <typename Status>
Status infeasibleOr(Status status) {
  if constexpr (requires { Status::INFEASIBLE; })
    return Status::INFEASIBLE;
  else
    return status;
}

}  // namespace

PlannerBase::PlannerBase(const base::SpaceInformationPtr& information, const std::string& name)
    : Planner(information, name),
      space_(detail::spaceOf(*information)),
      pairings_(std::make_unique<detail::Pairings>()) {
  specs_.recognizedGoal = base::GOAL_REGION;
  specs_.directed = false;
  declareParam<unsigned>("seed", this, &PlannerBase::setSeed, &PlannerBase::getSeed, "0:1:1000000");
}

PlannerBase::~PlannerBase() = default;

Outcome PlannerBase::attempt(const base::PlannerTerminationCondition& condition) {
  if (!pdef_ || pdef_->getStartStateCount() == 0)
    return Outcome::undecided(Outcome::Status::INVALID_START, "there is no start state");
  if (!pdef_->getGoal()) return Outcome::undecided(Outcome::Status::INVALID_GOAL, "there is no goal");
  if (!setup_) setup();
  const auto seed = seed_ != 0 ? seed_ : static_cast<unsigned>(rng_.uniformInt(1, 1 << 30));
  return pairings_->pursue(
      *pdef_, seed, seed_ != 0, [&] { return condition(); }, specs_.optimizingPaths,
      [this](detail::Problem& problem) {
        problem.knownGrasps = knownGrasps_;
        problem.transitPlanner = transitPlanner_ ? detail::oneAtATime(transitPlanner_) : nullptr;
        return plan(problem);
      });
}

base::PlannerStatus PlannerBase::solve(const base::PlannerTerminationCondition& condition) {
  Outcome outcome = attempt(condition);
  reason_ = std::move(outcome.reason);
  infeasible_ = outcome.proved;
  solution_ = std::move(outcome.path);
  if (outcome.status != Outcome::Status::EXACT_SOLUTION) {
    OMPL_INFORM("%s: %s", getName().c_str(), reason_.c_str());
    return outcome.proved && outcome.endsAreValid ? infeasibleOr(outcome.status) : outcome.status;
  }
  base::PlannerSolution solution(pathOf(solution_));
  solution.setPlannerName(getName());
  if (const base::OptimizationObjectivePtr& objective = pdef_->getOptimizationObjective()) {
    const base::Cost cost = solution.path_->cost(objective);
    solution.setOptimized(objective, cost, objective->isSatisfied(cost));
  }
  // OMPL would rank the solution that this one improves on by its length, and might put it first.
  if (solutionPath_) {
    const std::vector<base::PlannerSolution> others = pdef_->getSolutions();
    pdef_->clearSolutionPaths();
    for (const base::PlannerSolution& other : others)
      if (other.path_ != solutionPath_) pdef_->addSolutionPath(other);
  }
  solutionPath_ = solution.path_;
  pdef_->addSolutionPath(solution);
  return outcome.status;
}

base::PathPtr PlannerBase::pathOf(const std::vector<Configuration>& waypoints) const {
  auto path = std::make_shared<geometric::PathGeometric>(si_);
  std::vector<base::State*>& states = path->getStates();
  states.reserve(waypoints.size());
  for (const Configuration& configuration : waypoints)
    space_.setConfiguration(states.emplace_back(si_->allocState()), configuration);
  return path;
}

void PlannerBase::clear() { clearQuery(); }

void PlannerBase::clearQuery() {
  Planner::clear();
  *pairings_ = {};
  solutionPath_.reset();
  reason_.clear();
  infeasible_ = false;
  solution_.clear();
  kept_.clear();
}

const base::State* PlannerBase::keep(const Configuration& configuration) const {
  kept_.emplace_back(si_->allocState(), [information = si_](base::State* state) { information->freeState(state); });
  space_.setConfiguration(kept_.back().get(), configuration);
  return kept_.back().get();
}

base::PlannerDataVertex PlannerBase::vertexOf(const Configuration& configuration) const {
  const detail::CellModel& cell = space_.cell()->model();
  Mode mode = Mode::Carried;
  if (cell.resting.isStable(configuration.object))
    mode = !cell.arm(0).isOpen(configuration.grippers[0]) && detail::ClosedChain::at(cell, configuration)
               ? Mode::Grasped
               : Mode::Free;
  return {keep(configuration), static_cast<int>(mode)};
}

void PlannerBase::getPlannerData(base::PlannerData& data) const {
  Planner::getPlannerData(data);
  std::optional<base::PlannerDataVertex> last;
  for (const Configuration& configuration : solution_) {
    const base::PlannerDataVertex vertex = vertexOf(configuration);
    if (last)
      data.addEdge(*last, vertex);
    else
      data.addStartVertex(vertex);
    last.emplace(vertex);
  }
  if (last) data.markGoalState(last->getState());
}

}  // namespace ompl::bimanual
