// A whole plan through SimpleSetup: lay a stool on its back.

#include <ompl/geometric/SimpleSetup.h>
#include <ompl_bimanual/manipulation/ManipulationPlanner.h>
#include <ompl_bimanual/spaces/PlacementGoal.h>
#include <ompl_bimanual/trajectory/Plan.h>

namespace ob = ompl::bimanual;

int main(int count, char** words) {
  const std::filesystem::path models = count > 1 ? words[1] : "models";
  const auto cell = std::make_shared<ob::Cell>(ob::loadScene(models / "stool.yaml"));
  const auto space = std::make_shared<ob::BimanualStateSpace>(cell);
  ompl::geometric::SimpleSetup setup(ob::makeSpaceInformation(space));

  ompl::base::ScopedState<> start(space);
  space->setConfiguration(start.get(), cell->home(cell->scene().placements.at("upright")));
  setup.setStartState(start);
  setup.setGoal(
      std::make_shared<ob::PlacementGoal>(setup.getSpaceInformation(), cell->scene().placements.at("on_back")));
  setup.setPlanner(std::make_shared<ob::ManipulationPlanner>(setup.getSpaceInformation()));
  if (!setup.solve(60.0)) return 1;

  const ob::Plan plan = ob::makePlan(setup.getSolutionPath());
  std::cout << plan.transfers() << " transfer(s) in " << plan.duration() << " s\n";
  return ob::checkPlan(*cell, plan) ? 1 : 0;
}
