// Times the collision checkers and inverse kinematics in one scene, and prints JSON for ratios.py.

#include <ompl/util/Console.h>

#include <iostream>

#include "benchmarks/Timer.h"
#include "ompl_bimanual/benchmark/Queries.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/planning/planners/LocalPlanners.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"

namespace ompl::bimanual::detail {
namespace {

constexpr int kPlans = 6;

/// A straight line of a plan, with what the planners check along it.
struct PlanLine {
  Configuration from;
  Configuration to;
  Scope scope;
};

std::vector<PlanLine> linesOfPlans(const CellPtr& cell, const Certificate& certificate) {
  const auto information = makeSpaceInformation(std::make_shared<BimanualStateSpace>(cell));
  std::vector<PlanLine> lines;
  for (int index = 0; index < kPlans; ++index) {
    const auto query = drawQuery(*cell, certificate, Suite::Whole, 1, index);
    if (!query) continue;
    ManipulationPlanner planner(information, certificate);
    planner.setSeed(index + 1);
    planner.setMaxRounds(4);
    const auto goal = std::make_shared<PlacementGoal>(information, query->goal.object);
    const Waypoints path = solveWith(planner, query->start, goal, never).value_or(Waypoints());
    for (std::size_t i = 1; i < path.size(); ++i) {
      const bool transit = isSame(path[i - 1].object, path[i].object);
      lines.push_back({path[i - 1], path[i], {.grippersOnObject = transit}});
    }
  }
  if (lines.empty()) reject("no query was solved; give a scene whose certificate is complete");
  return lines;
}

/// For each item. `passes` must hold for all.
template <typename Item, typename Passes>
double microseconds(const std::vector<Item>& items, Passes passes) {
  const auto runAll = [&] {
    if (!std::ranges::all_of(items, passes)) reject("a case that is known to be good was refused");
  };
  return leastMicroseconds(runAll) / static_cast<double>(items.size());
}

Json timeChecks(const CellModel& cell, const std::vector<PlanLine>& lines) {
  constexpr double kRadiansPerState = 0.1;
  std::vector<std::pair<Configuration, Scope>> states;
  for (const auto& [from, to, scope] : lines) {
    const int steps = 1 + static_cast<int>(jointTravel(from, to) / kRadiansPerState);
    for (int step = 0; step < steps; ++step) states.emplace_back(blend(from, to, 1.0 * step / steps), scope);
  }
  const auto timeOf = [&](const CollisionChecker& checker) -> Json {
    return {
        {"state", microseconds(states, [&](const auto& state) { return checker.isFree(state.first, state.second); })},
        {"motion",
         microseconds(lines, [&](const PlanLine& line) { return checker.isFree(line.from, line.to, line.scope); })}};
  };
  return {{"fast", timeOf(cell.fast)}, {"exact", timeOf(cell.exact())}};
}

/// For each pose.
double timeBatches(const BatchSolver& solver, std::span<const Pose> poses) {
  std::vector<BatchSolver::Solution> solutions;
  const auto solveAll = [&] {
    for (std::size_t first = 0; first < poses.size(); first += kBlockLanes) {
      solutions.clear();
      solver.solve(poses.subspan(first, std::min<std::size_t>(kBlockLanes, poses.size() - first)), solutions);
    }
  };
  return leastMicroseconds(solveAll) / static_cast<double>(poses.size());
}

/// With the joints' axes and the joint values, so that another solver can be given the same poses.
Json timeInverseKinematics(const Robot& robot) {
  constexpr int kPoses = 10'000;
  const Arm& arm = robot.arm(0);

  Random random(1);
  Json result;
  std::vector<Pose> poses;
  for (int i = 0; i < kPoses; ++i) {
    const Joints q = Joints::NullaryExpr(
        arm.size(), [&](Eigen::Index j) { return random.uniform(arm.joints[j].lower, arm.joints[j].upper); });
    result["joints"].push_back(std::vector(q.begin(), q.end()));
    poses.push_back(arm.toolPose(q));
  }
  FramePoses frames;
  arm.poseFrames(Joints::Zero(arm.size()), frames);
  for (int i = 1; i <= arm.flangeFrame; ++i) {
    result["axes"].push_back({frames[i](0, 2), frames[i](1, 2), frames[i](2, 2)});
    result["points"].push_back({frames[i](0, 3), frames[i](1, 3), frames[i](2, 3)});
  }
  std::vector<InverseKinematics::Solution> solutions;
  std::size_t found = 0;
  std::size_t solved = 0;
  result["solver"] = robot.solver(0).name();
  result["microseconds"] = microseconds(poses, [&](const Pose& pose) {
    solutions.clear();
    robot.solver(0).solve(pose, solutions);
    found += solutions.size();
    solved += solutions.empty() ? 0 : 1;
    return true;
  });
  result["solved"] = static_cast<double>(solved) / kRepeats / kPoses;
  result["solutions"] = static_cast<double>(found) / kRepeats / kPoses;
  result["batch_microseconds"] = timeBatches(robot.batchSolver(0), poses);
  return result;
}

}  // namespace
}  // namespace ompl::bimanual::detail

int main(int count, char** words) try {
  using namespace ompl::bimanual;
  if (count != 3) detail::reject("give a scene and its certificate");
  ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
  const auto cell = std::make_shared<Cell>(loadScene(words[1]));
  detail::Json times = detail::timeChecks(cell->model(), detail::linesOfPlans(cell, loadCertificate(*cell, words[2])));
  times["inverse_kinematics"] = detail::timeInverseKinematics(cell->model().robot);
  std::cout << detail::toText(times) << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << "kernels: " << error.what() << '\n';
  return 2;
}
