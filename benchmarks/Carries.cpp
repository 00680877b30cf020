// Times CCPlanner on the carries between a scene's named placements, such as the shelves of Cohn et al.
#include <fmt/format.h>
#include <ompl/base/goals/GoalState.h>
#include <ompl/util/Console.h>

#include <iostream>

#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planners/LocalPlanners.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/util/Deadline.h"

namespace ompl::bimanual::detail {
namespace {

/// To the first path, with no shortcuts.
void timeCarry(const CellPtr& cell, const std::string& name, const Configuration& from, const Configuration& to) {
  constexpr int kSeeds = 20;
  constexpr double kTimeLimit = 10;
  const auto space = std::make_shared<ClosedChainStateSpace>(cell, from);
  const auto information = makeSpaceInformation(space);
  base::ScopedState<> state(space);
  space->setConfiguration(state.get(), to);
  const auto goal = std::make_shared<base::GoalState>(information);
  goal->setState(state);
  std::vector<double> seconds;
  for (int seed = 1; seed <= kSeeds; ++seed) {
    CCPlanner planner(information);
    planner.setSeed(seed);
    planner.setShortcutIterations(0);
    const Stopwatch stopwatch;
    if (solveWith(planner, from, goal, [&] { return stopwatch.seconds() > kTimeLimit; }))
      seconds.push_back(stopwatch.seconds());
  }
  std::ranges::sort(seconds);
  const bool hasMedian = std::ssize(seconds) > kSeeds / 2;
  fmt::print("| {} | {} of {} | {} |\n", name, seconds.size(), kSeeds,
             hasMedian ? fmt::format("{:.1f}", 1e3 * seconds[kSeeds / 2]) : "none");
}

}  // namespace
}  // namespace ompl::bimanual::detail

int main(int count, char** words) try {
  using namespace ompl::bimanual;
  if (count != 2) detail::reject("give a scene");
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  const auto cell = std::make_shared<Cell>(loadScene(words[1]));
  fmt::print("| carry | solved | median, ms |\n| --- | --- | --- |\n");
  for (const auto& [first, from] : cell->scene().placements) {
    for (const auto& [second, to] : cell->scene().placements) {
      if (first >= second) continue;
      // The scene gives no grasp, so a whole plan finds one.
      const Plan plan = solve(cell, {from, to}).plan;
      int number = 0;
      for (const Segment& segment : plan.segments)
        if (segment.kind == Segment::Kind::Transfer)
          detail::timeCarry(cell, fmt::format("{} to {}, {} of {}", first, second, ++number, plan.transfers()),
                            segment.waypoints.front().configuration, segment.waypoints.back().configuration);
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "carries: " << error.what() << '\n';
  return 2;
}
