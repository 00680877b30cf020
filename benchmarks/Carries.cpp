// Times CCPlanner on the carries between a scene's named placements, such as the shelves of Cohn et al.
#include <fmt/format.h>
#include <ompl/base/goals/GoalState.h>
#include <ompl/util/Console.h>

#include <iostream>

#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planning/planners/LocalPlanners.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"

namespace ompl::bimanual::detail {
namespace {

/// The scene gives no grasp, so a query is the ends of the carry in a whole plan that has only one.
std::optional<Segment> findCarry(const CellPtr& cell, const Certificate& certificate, const Query& query) {
  constexpr unsigned kSeeds = 20;
  for (unsigned seed = 1; seed <= kSeeds; ++seed)
    if (const Plan plan = solve(cell, query, certificate, {.seed = seed}).plan; plan.transfers() == 1)
      return *std::ranges::find(plan.segments, Segment::Kind::Transfer, &Segment::kind);
  return std::nullopt;
}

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
  const Certificate certificate = certify(cell);
  fmt::print("| carry | solved | median, ms |\n| --- | --- | --- |\n");
  for (const auto& [first, from] : cell->scene().placements) {
    for (const auto& [second, to] : cell->scene().placements) {
      if (first >= second) continue;
      const std::string name = fmt::format("{} to {}", first, second);
      if (const auto carry = detail::findCarry(cell, certificate, {from, to}))
        detail::timeCarry(cell, name, carry->waypoints.front().configuration, carry->waypoints.back().configuration);
      else
        fmt::print("| {} | no single carry was found | |\n", name);
    }
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "carries: " << error.what() << '\n';
  return 2;
}
