// Your own validity checker binds all three planners: here, the object stays within 10° of level.

#include <ompl/geometric/SimpleSetup.h>
#include <ompl_bimanual/manipulation/ManipulationPlanner.h>
#include <ompl_bimanual/planners/CCPlanner.h>
#include <ompl_bimanual/planners/InPlacementPlanner.h>

#include <numbers>

namespace ob = ompl::bimanual;

int main(int count, char** words) {
  const std::filesystem::path models = count > 1 ? words[1] : "models";
  const auto cell = std::make_shared<ob::Cell>(ob::loadScene(models / "stool_two_tables.yaml"));
  const auto space = std::make_shared<ob::BimanualStateSpace>(cell);
  const auto information = ob::makeSpaceInformation(space);
  const auto isLevel = [&](const ompl::base::State* state) {
    return space->configuration(state).object.linear()(2, 2) > std::cos(10 * std::numbers::pi / 180);
  };
  information->setStateValidityChecker(isLevel);

  const auto run = [&](const std::shared_ptr<ob::PlannerBase>& planner, const ob::Configuration& from,
                       const ob::Configuration& to) {
    ompl::geometric::SimpleSetup setup(information);
    ompl::base::ScopedState<> start(space);
    ompl::base::ScopedState<> goal(space);
    space->setConfiguration(start.get(), from);
    space->setConfiguration(goal.get(), to);
    setup.setStartAndGoalStates(start, goal);
    planner->setSeed(1);
    setup.setPlanner(planner);
    if (!setup.solve(120.0) || !std::ranges::all_of(setup.getSolutionPath().getStates(), isLevel))
      throw std::runtime_error(planner->getName() + " failed: " + planner->getReason());
    std::cout << planner->getName() << " kept it level\n";
    return setup.getSolutionPath();
  };

  const ob::Configuration low = cell->home(ob::makePose({-0.3, 0, 0}));
  run(std::make_shared<ob::InPlacementPlanner>(information), low,
      cell->home(ob::makePose({-0.33, 0.05, 0}, {0, 0, 2})));

  // With short routes off it has only the stored transfers, and passes over those that tilt the stool.
  const auto whole = std::make_shared<ob::ManipulationPlanner>(information, ob::certify(cell));
  whole->setShortRoutes(false);
  const auto path = run(whole, low, cell->home(ob::makePose({0.3, 0, 0.1})));

  // Plan the carry between the two tables again, from its two ends.
  std::vector<ob::Configuration> carried;
  for (unsigned i = 0; i < path.getStateCount(); ++i) {
    const ob::Configuration state = space->configuration(path.getState(i));
    const double height = state.object.translation().z();
    if (height > 1e-3 && std::abs(height - 0.1) > 1e-3) carried.push_back(state);
  }
  run(std::make_shared<ob::CCPlanner>(information), carried.front(), carried.back());
}
