#include "ompl_bimanual/planning/job/PlanBetween.h"

#include <ompl/base/ScopedState.h>

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/spaces/BimanualStateSpace.h"

namespace ompl::bimanual::detail {

Answer planBetween(const CellPtr& cell, const Configuration& from, const Configuration& to, double effort,
                   const WorkOptions& options) {
  // An end that is hard to reach is better given up, since a job can choose another.
  constexpr unsigned kMostRounds = 3;
  const auto space = std::make_shared<BimanualStateSpace>(cell);
  const auto information = makeSpaceInformation(space);
  std::array ends{base::ScopedState<>(information), base::ScopedState<>(information)};
  space->setConfiguration(ends[0].get(), from);
  space->setConfiguration(ends[1].get(), to);
  const auto definition = std::make_shared<base::ProblemDefinition>(information);
  definition->setStartAndGoalStates(ends[0], ends[1]);
  ManipulationPlanner planner(information);
  planner.setProblemDefinition(definition);
  planner.setSeed(Random(options.seed).seed());
  planner.setEffort(effort);
  planner.setMaxRounds(kMostRounds);
  return runWithin(options, [&](const std::function<bool()>& stop) {
    if (planner.solve(base::PlannerTerminationCondition(stop)) != base::PlannerStatus::EXACT_SOLUTION)
      return Answer{Answer::Verdict::Undecided, planner.getReason(), {}};
    return Answer{Answer::Verdict::Solved, "", planner.getPlan()};
  });
}

}  // namespace ompl::bimanual::detail
