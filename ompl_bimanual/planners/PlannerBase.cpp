#include <ompl/base/ScopedState.h>
#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/geometric/PathGeometric.h>

#include <ompl/base/OptimizationObjective.h>
#include "ompl_bimanual/spaces/PlacementGoal.h"
#include "ompl_bimanual/spaces/Validators.h"

namespace ompl::bimanual {

using detail::Outcome;

PlannerBase::PlannerBase(const base::SpaceInformationPtr& information, const std::string& name)
    : Planner(information, name), space_(detail::spaceOf(*information)) {
  specs_.recognizedGoal = base::GOAL_REGION;
  specs_.directed = false;
  declareParam<unsigned>("seed", this, &PlannerBase::setSeed, &PlannerBase::getSeed, "0:1:1000000");
}

Outcome PlannerBase::attempt(const base::PlannerTerminationCondition& condition) {
  if (!pdef_ || pdef_->getStartStateCount() == 0)
    return Outcome::undecided(Outcome::Status::INVALID_START, "there is no start state");
  if (!pdef_->getGoal()) return Outcome::undecided(Outcome::Status::INVALID_GOAL, "there is no goal");
  if (!setup_) setup();
  // If no start is valid, the first stays, so that the planner can say what is wrong with it.
  unsigned start = 0;
  for (unsigned i = pdef_->getStartStateCount(); pdef_->getStartStateCount() > 1 && i-- > 0;)
    if (si_->isValid(pdef_->getStartState(i))) start = i;

  const auto seed = seed_ != 0 ? seed_ : static_cast<unsigned>(rng_.uniformInt(1, 1 << 30));
  detail::Problem problem{space_.cell()->model(),
                          space_.configuration(pdef_->getStartState(start)),
                          {},
                          std::nullopt,
                          false,
                          [&] { return condition(); },
                          detail::userFilterOf(*si_),
                          detail::Random(seed)};
  const base::Goal* goal = pdef_->getGoal().get();
  if (const auto* placement = dynamic_cast<const PlacementGoal*>(goal)) {
    problem.goal = placement->finalConfiguration(placement->pose().value_or(problem.start.object));
    problem.goalClass = placement->placementClass();
  } else if (const auto* region = dynamic_cast<const base::GoalSampleableRegion*>(goal);
             region != nullptr && region->canSample()) {
    base::ScopedState<> state(si_);
    region->sampleGoal(state.get());
    problem.goal = space_.configuration(state.get());
    problem.goalIsState = true;
  } else {
    return Outcome::undecided(Outcome::Status::UNRECOGNIZED_GOAL_TYPE,
                              "the goal is neither a state nor a PlacementGoal");
  }
  return plan(problem);
}

base::PlannerStatus PlannerBase::solve(const base::PlannerTerminationCondition& condition) {
  Outcome outcome = attempt(condition);
  reason_ = std::move(outcome.reason);
  infeasible_ = outcome.proved;
  solution_ = std::move(outcome.path);
  if (outcome.status != Outcome::Status::EXACT_SOLUTION) {
    OMPL_INFORM("%s: %s", getName().c_str(), reason_.c_str());
    return outcome.status;
  }
  base::PlannerSolution solution(pathOf(solution_));
  solution.setPlannerName(getName());
  if (const base::OptimizationObjectivePtr& objective = pdef_->getOptimizationObjective()) {
    const base::Cost cost = solution.path_->cost(objective);
    solution.setOptimized(objective, cost, objective->isSatisfied(cost));
  }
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

void PlannerBase::clear() {
  Planner::clear();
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

void PlannerBase::getPlannerData(base::PlannerData& data) const {
  Planner::getPlannerData(data);
  const base::State* last = nullptr;
  for (const Configuration& configuration : solution_) {
    const base::State* state = keep(configuration);
    if (last == nullptr)
      data.addStartVertex(base::PlannerDataVertex(state));
    else
      data.addEdge(base::PlannerDataVertex(last), base::PlannerDataVertex(state));
    last = state;
  }
  if (last != nullptr) data.markGoalState(last);
}

}  // namespace ompl::bimanual
