// OMPL's own planners, unchanged, carry a stool on one grasp.

#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/kpiece/KPIECE1.h>
#include <ompl/geometric/planners/prm/PRM.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>
#include <ompl_bimanual/spaces/ClosedChainStateSpace.h>
#include <ompl_bimanual/trajectory/Plan.h>

namespace ob = ompl::bimanual;
namespace og = ompl::geometric;

int main(int count, char** words) {
  ompl::RNG::setSeed(1);
  const std::filesystem::path models = count > 1 ? words[1] : "models";
  const auto cell = std::make_shared<ob::Cell>(ob::loadScene(models / "stool.yaml"));
  const ob::Configuration held = cell->grasp(ob::Pose::Identity()).value();
  const auto space = std::make_shared<ob::ClosedChainStateSpace>(cell, held);
  const auto information = ob::makeSpaceInformation(space);

  ompl::base::ScopedState<> start(space);
  ompl::base::ScopedState<> goal(space);
  space->setConfiguration(start.get(), held);
  ob::Configuration raised = held;
  raised.object = ob::makePose({0.03, 0, 0.05}, {0, 0, 0.1});
  space->setConfiguration(goal.get(), raised);
  if (!space->project(goal.get())) return 1;

  for (const ompl::base::PlannerPtr& planner : std::array<ompl::base::PlannerPtr, 4>{
           std::make_shared<og::RRTConnect>(information), std::make_shared<og::PRM>(information),
           std::make_shared<og::KPIECE1>(information), std::make_shared<og::RRTstar>(information)}) {
    og::SimpleSetup setup(information);
    setup.setStartAndGoalStates(start, goal);
    const auto length = std::make_shared<ompl::base::PathLengthOptimizationObjective>(information);
    length->setCostThreshold(length->infiniteCost());  // stop at the first solution
    setup.setOptimizationObjective(length);
    setup.setPlanner(planner);
    if (planner->params().hasParam("range")) planner->params().setParam("range", "0.5");
    if (setup.solve(120.0) != ompl::base::PlannerStatus::EXACT_SOLUTION || !setup.getSolutionPath().check()) return 1;
    std::cout << planner->getName() << ": " << ob::makePlan(setup.getSolutionPath()).jointTravel() << " rad\n";
  }
}
