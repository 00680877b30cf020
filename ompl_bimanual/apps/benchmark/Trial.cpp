#include "ompl_bimanual/apps/benchmark/Trial.h"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <chrono>
#include <ctime>

namespace ompl::bimanual::detail {
namespace {

using RunProperties = tools::Benchmark::RunProperties;

/// The farthest that a gripper strays from its grasp, at waypoints and midway between them.
double chainError(const Cell& cell, const Plan& plan) {
  const auto toolMidway = [&](int arm, const Configuration& from, const Configuration& to) -> Vector3 {
    const Eigen::Quaterniond turn =
        Eigen::Quaterniond(from.object.linear()).slerp(0.5, Eigen::Quaterniond(to.object.linear()));
    return turn.inverse() * (cell.toolPose(arm, (from.arms[arm] + to.arms[arm]) / 2).translation() -
                             (from.object.translation() + to.object.translation()) / 2);
  };
  double worst = 0;
  for (const Segment& segment : plan.segments) {
    const auto at = [&](std::size_t index) -> const auto& { return segment.waypoints[index].configuration; };
    for (std::size_t half = 1; segment.kind == Segment::Kind::Transfer && half < 2 * segment.waypoints.size() - 1;
         ++half)
      for (int a = 0; a < 2; ++a)
        worst = std::max(worst, (toolMidway(a, at(half / 2), at((half + 1) / 2)) - toolMidway(a, at(0), at(0))).norm());
  }
  return worst;
}

void judge(const Cell& cell, const Contestant& contestant, const BenchmarkQuery& query, RunProperties& run) {
  auto plan = contestant.setup->haveExactSolutionPath() ? contestant.plan() : std::nullopt;
  if (plan) std::tie(plan->fromArms, plan->toArms) = std::pair(query.start.arms, query.goal.arms);
  const bool valid = plan && !checkPlan(cell, *plan, {query.start.object, query.goal.object});
  run["solved BOOLEAN"] = run["correct solution BOOLEAN"] = valid ? "1" : "0";
  if (contestant.setup->haveExactSolutionPath() && !valid)
    run["status ENUM"] = std::to_string(base::PlannerStatus::ABORT);
  if (!valid) return;
  run["transfers INTEGER"] = std::to_string(plan->transfers());
  run["regrasps INTEGER"] = std::to_string(std::max(0, plan->transfers() - 1));
  run["duration REAL"] = fmt::format("{}", plan->duration());
  run["joint travel REAL"] = fmt::format("{}", plan->jointTravel());
  run["chain error REAL"] = fmt::format("{}", chainError(cell, *plan));
}

/// Stands between Benchmark and a planner, and measures solve() alone. Benchmark's own `time` includes starting and
/// joining its threads, and it checks the path again afterwards. It also ends the process if solve() throws.
class Metered final : public base::Planner {
 public:
  Metered(base::PlannerPtr planner, std::atomic<std::uint64_t>& checks, std::function<bool()> stop)
      : Planner(planner->getSpaceInformation(), planner->getName()),
        planner_(std::move(planner)),
        checks_(checks),
        stop_(std::move(stop)) {
    specs_ = planner_->getSpecs();
    addPlannerProgressProperty("collision checks INTEGER", [this] { return std::to_string(checks_.load()); });
    if (specs_.optimizingPaths) addPlannerProgressProperty(kBestCost, [this] { return reportedLength(); });
    // OMPL's planners give their best cost more than one type, and a column of the database has one.
    for (const auto& [name, value] : planner_->getPlannerProgressProperties())
      addPlannerProgressProperty(name.starts_with("best cost ") ? kBestCost : name, value);
  }

  void setup() override {
    Planner::setup();
    planner_->setProblemDefinition(pdef_);
    if (!planner_->isSetup()) planner_->setup();
  }

  void getPlannerData(base::PlannerData& data) const override {
    if (!failure) planner_->getPlannerData(data);
  }

  base::PlannerStatus solve(const base::PlannerTerminationCondition& condition) override try {
    const base::PlannerTerminationCondition either([&] { return condition() || (stop_ && stop_()); });
    checks_ = 0;
    const std::clock_t ticks = std::clock();
    const auto start = std::chrono::steady_clock::now();
    const base::PlannerStatus status = planner_->solve(either);
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    const double processorSeconds = static_cast<double>(std::clock() - ticks) / CLOCKS_PER_SEC;
    measured = {{"solve time REAL", fmt::format("{}", seconds.count())},
                {"processor time REAL", fmt::format("{}", processorSeconds)},
                {"collision checks INTEGER", std::to_string(checks_.load())}};
    return status;
  } catch (...) {
    failure = std::current_exception();
    return base::PlannerStatus::CRASH;
  }

  std::map<std::string, std::string> measured;
  std::exception_ptr failure;

 private:
  static constexpr const char* kBestCost = "best cost REAL";

  std::string reportedLength() const {
    return fmt::format("{}", pdef_->hasExactSolution() ? pdef_->getSolutionPath()->length() : INFINITY);
  }

  base::PlannerPtr planner_;
  std::atomic<std::uint64_t>& checks_;
  std::function<bool()> stop_;
};

}  // namespace

RunRecord runTrial(const Arena& arena, const Contestant& contestant, const BenchmarkQuery& query,
                   const WorkOptions& work) {
  constexpr double kProgressInterval = 0.05;
  const auto planner = std::make_shared<Metered>(contestant.setup->getPlanner(), arena.collisionChecks(), work.stop);
  tools::Benchmark benchmark(*contestant.setup);
  benchmark.addPlanner(planner);
  RunRecord record;
  tbb::task_arena(work.threads > 0 ? work.threads : tbb::task_arena::automatic).execute([&] {
    // Benchmark silences the console, and leaves it so if the planner's setup() throws.
    const std::shared_ptr<msg::OutputHandler> console(msg::getOutputHandler(), msg::useOutputHandler);
    benchmark.benchmark({work.timeLimit, kMemoryLimitMiB, 1, kProgressInterval, false, false, false});
    if (planner->failure) std::rethrow_exception(planner->failure);
    const auto& experiment = benchmark.getRecordedExperimentData();
    const auto& runs = experiment.planners.at(0);
    if (runs.runs.empty()) throw std::runtime_error("OMPL Benchmark could not read its results");
    record = {runs.runs[0], runs.runsProgressData.at(0), runs.progressPropertyNames, experiment.setupInfo};
    record.properties.merge(planner->measured);
    judge(*arena.cell(), contestant, query, record.properties);
  });
  return record;
}

RunRecord crashedTrial() {
  RunRecord record;
  record.properties["solved BOOLEAN"] = "0";
  record.properties["status ENUM"] = std::to_string(base::PlannerStatus::CRASH);
  return record;
}

}  // namespace ompl::bimanual::detail
