// Times CCPlanner between each two of some held states, such as those of Cohn et al. on their three shelves.
#include <fmt/format.h>
#include <ompl/util/Console.h>

#include <iostream>

#include <ctime>
#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"

namespace ompl::bimanual::detail {
namespace {

Configuration heldStateFrom(const JsonField& field, const Cell& cell) {
  Configuration state = cell.home(Pose::Identity());
  state.object = poseFrom(field["object"]);
  std::ranges::copy(field["grippers"].numbers(2), state.grippers.begin());
  for (int a = 0; a < 2; ++a)
    std::ranges::copy(field["arms"].items(2)[a].numbers(state.arms[a].size()), state.arms[a].begin());
  return state;
}

/// The processor time of solve() alone, to the first path. A run counts as solved only if its plan passes the check.
void timeCarry(const CellPtr& cell, const std::string& name, const Configuration& from, const Configuration& to) {
  constexpr int kSeeds = 100;
  constexpr double kTimeLimit = 10;
  const auto space = std::make_shared<ClosedChainStateSpace>(cell, from);
  const auto information = makeSpaceInformation(space);
  base::ScopedState<> start(space);
  base::ScopedState<> goal(space);
  space->setConfiguration(start.get(), from);
  space->setConfiguration(goal.get(), to);
  std::vector<std::pair<double, base::PathPtr>> runs;
  for (int seed = 1; seed <= kSeeds; ++seed) {
    const auto problem = std::make_shared<base::ProblemDefinition>(information);
    problem->setStartAndGoalStates(start, goal);
    CCPlanner planner(information);
    planner.setSeed(seed);
    planner.setShortcutIterations(0);
    planner.setProblemDefinition(problem);
    const Stopwatch stopwatch;
    const std::clock_t ticks = std::clock();
    planner.solve(base::PlannerTerminationCondition([&] { return stopwatch.seconds() > kTimeLimit; }));
    runs.emplace_back(static_cast<double>(std::clock() - ticks) / CLOCKS_PER_SEC, problem->getSolutionPath());
  }
  std::vector<double> seconds;
  for (const auto& [taken, path] : runs) {
    if (!path) continue;
    Plan plan = makePlan(*path->as<geometric::PathGeometric>());
    std::tie(plan.fromArms, plan.toArms) = std::pair(from.arms, to.arms);
    if (!checkPlan(*cell, plan, {from.object, to.object})) seconds.push_back(taken);
  }
  std::ranges::sort(seconds);
  const auto percentile = [&](int rank) {
    return rank < std::ssize(seconds) ? fmt::format("{:.2f} ms", 1e3 * seconds[rank]) : "none";
  };
  fmt::print("| {} | {} of {} | {} | {} |\n", name, seconds.size(), kSeeds, percentile(50), percentile(95));
}

}  // namespace
}  // namespace ompl::bimanual::detail

int main(int count, char** words) try {
  using namespace ompl::bimanual;
  using namespace detail;
  if (count != 3) reject("give a scene, and a JSON file that maps names to states as a plan has them");
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  const auto cell = std::make_shared<Cell>(loadScene(words[1]));
  const Json document = readJson(words[2]);
  const JsonField states(document, fmt::format("{}: ", words[2]));
  fmt::print("| carry | solved | median | 95% |\n| --- | --- | --- | --- |\n");
  for (auto first = document.begin(); first != document.end(); ++first)
    for (auto second = std::next(first); second != document.end(); ++second)
      timeCarry(cell, fmt::format("{} to {}", second.key(), first.key()), heldStateFrom(states[second.key()], *cell),
                heldStateFrom(states[first.key()], *cell));
  return 0;
} catch (const std::exception& error) {
  std::cerr << "carries: " << error.what() << '\n';
  return 2;
}
