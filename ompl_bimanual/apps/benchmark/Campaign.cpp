#include <fmt/format.h>

#include <set>

#include "ompl_bimanual/apps/benchmark/BenchmarkLog.h"
#include "ompl_bimanual/apps/benchmark/Contestant.h"
#include "ompl_bimanual/base/Deadline.h"
#include "ompl_bimanual/model/scene/Scans.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

/// A planner of the campaign, in one suite.
struct Entrant {
  const PlannerType* type;
  std::string name;
  std::map<std::string, std::string> parameters;
};

std::string lowerCase(std::string text) {
  std::ranges::transform(text, text.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return text;
}

Entrant enter(const PlannerType& type, std::map<std::string, std::string> parameters, bool inTwoSuites) {
  std::string name = type.name;
  if (const auto given = parameters.extract("name"))
    name = given.mapped() + (inTwoSuites ? type.name.substr(type.name.rfind('_')) : "");
  else
    for (const auto& [key, value] : parameters) name += fmt::format("_{}_{}", key, value);
  return {&type, logWord(name), std::move(parameters)};
}

std::vector<Entrant> entrantsOf(const Campaign& campaign, const std::vector<PlannerType>& types) {
  const auto runs = [&](const PlannerType& type) { return std::ranges::count(campaign.suites, type.suite) > 0; };
  std::vector<Entrant> entrants;
  std::vector<std::string> keys;
  for (const PlannerType& type : types) {
    if (runs(type) && std::ranges::count(keys, lowerCase(type.key)) == 0) keys.push_back(lowerCase(type.key));
    if (runs(type) && type.runsByDefault && campaign.planners.empty()) entrants.push_back(enter(type, {}, false));
  }
  for (const auto& [key, parameters] : campaign.planners) {
    if (std::ranges::count(keys, lowerCase(key)) == 0)
      reject("no planner '{}' in the chosen suites; {}", key, suggest(key, keys));
    for (const PlannerType& type : types)
      if (runs(type) && lowerCase(type.key) == lowerCase(key))
        entrants.push_back(enter(type, parameters, campaign.ownPlanners.contains(type.key)));
  }
  std::set<std::string> names;
  for (const Entrant& entrant : entrants)
    if (!names.insert(entrant.name).second)
      reject("two planners are named '{}'; give one a `name` parameter", entrant.name);
  return entrants;
}

/// Returns all the parameters as they then stand.
std::map<std::string, std::string> configure(Contestant& contestant, const Entrant& entrant) {
  base::ParamSet parameters;
  parameters.include(contestant.setup->getPlanner()->params());
  parameters.include(contestant.spaceParameters);
  std::vector<std::string> known;
  parameters.getParamNames(known);
  for (const auto& [key, value] : entrant.parameters) {
    if (!parameters.hasParam(key)) reject("{} has no parameter '{}'; {}", entrant.type->key, key, suggest(key, known));
    const bool negative = parseNumber(value).value_or(0) < 0;  // OMPL would wrap it round for a count
    try {
      if (negative || !parameters.setParam(key, value)) throw InputError("it is not a value of that kind");
    } catch (const std::exception& error) {
      reject("{}.{} cannot be '{}': {}; the range is {}", entrant.type->key, key, value, error.what(),
             parameters[key].getRangeSuggestion());
    }
  }
  std::map<std::string, std::string> values;
  parameters.getParams(values);
  return values;
}

/// The farthest that a gripper strays from its grasp, at waypoints and midway between them.
double chainError(const Robot& robot, const Plan& plan) {
  double worst = 0;
  for (const Segment& segment : plan.segments) {
    const auto& waypoints = segment.waypoints;
    for (std::size_t half = 1; segment.kind == Segment::Kind::Transfer && half < 2 * waypoints.size() - 1; ++half) {
      const Configuration state =
          blend(waypoints[half / 2].configuration, waypoints[(half + 1) / 2].configuration, 0.5);
      for (int a = 0; a < 2; ++a) {
        const auto grasp = [&](const Configuration& at) {
          return relative(at.object, robot.arm(a).toolPose(at.arms[a]));
        };
        worst = std::max(worst, metresBetween(grasp(state), grasp(waypoints[0].configuration)));
      }
    }
  }
  return worst;
}

void judge(const Arena& arena, const Contestant& contestant, const BenchmarkQuery& query,
           tools::Benchmark::RunProperties& run) {
  auto plan = contestant.setup->haveExactSolutionPath() ? contestant.plan() : std::nullopt;
  if (plan) std::tie(plan->fromArms, plan->toArms) = std::pair(query.start.arms, query.goal.arms);
  const bool valid = plan && !checkPlan(*arena.cell, *plan, {query.start.object, query.goal.object});
  run["solved BOOLEAN"] = run["correct solution BOOLEAN"] = valid ? "1" : "0";
  run["hard query BOOLEAN"] = query.hard ? "1" : "0";
  if (contestant.setup->haveExactSolutionPath() && !valid)
    run["status ENUM"] = std::to_string(base::PlannerStatus::ABORT);
  if (!valid) return;
  run["transfers INTEGER"] = std::to_string(plan->transfers());
  run["regrasps INTEGER"] = std::to_string(std::max(0, plan->transfers() - 1));
  run["duration REAL"] = fmt::format("{}", plan->duration());
  run["joint travel REAL"] = fmt::format("{}", plan->jointTravel());
  run["chain error REAL"] = fmt::format("{}", chainError(arena.cell->model().robot, *plan));
}

/// Benchmark checks the path again after the run, so the count must be taken as solve() returns.
class Counted final : public base::Planner {
 public:
  Counted(base::PlannerPtr planner, const Arena& arena)
      : Planner(planner->getSpaceInformation(), planner->getName()),
        planner_(std::move(planner)),
        counter_(*arena.collisionChecks) {
    specs_ = planner_->getSpecs();
    plannerProgressProperties_ = planner_->getPlannerProgressProperties();
  }

  void setup() override {
    Planner::setup();
    planner_->setProblemDefinition(pdef_);
    if (!planner_->isSetup()) planner_->setup();
  }
  void getPlannerData(base::PlannerData& data) const override { planner_->getPlannerData(data); }
  base::PlannerStatus solve(const base::PlannerTerminationCondition& condition) override {
    counter_ = 0;
    const base::PlannerStatus status = planner_->solve(condition);
    checks = counter_;
    return status;
  }

  std::uint64_t checks = 0;

 private:
  base::PlannerPtr planner_;
  std::atomic<std::uint64_t>& counter_;
};

void runOnce(const Arena& arena, const Campaign& campaign, const Entrant& entrant, const BenchmarkQuery& query,
             int index, BenchmarkLog& log) {
  constexpr double kMemoryLimitMiB = 4096;
  constexpr double kProgressInterval = 0.05;
  Contestant contestant = entrant.type->make(arena, query);
  const auto parameters = configure(contestant, entrant);
  if (const auto seed = parameters.find("seed"); seed != parameters.end() && seed->second == "0")
    contestant.setup->getPlanner()->params().setParam("seed", std::to_string(Random(campaign.work.seed, index).seed()));
  const auto planner = std::make_shared<Counted>(contestant.setup->getPlanner(), arena);
  tools::Benchmark benchmark(*contestant.setup);
  benchmark.addPlanner(planner);
  benchmark.setPostRunEvent([&](const base::PlannerPtr&, tools::Benchmark::RunProperties& run) {
    run["query number INTEGER"] = std::to_string(index);
    run["collision checks INTEGER"] = std::to_string(planner->checks);
    judge(arena, contestant, query, run);
  });
  runWithin(campaign.work, [&](const StopCondition&) {
    benchmark.benchmark({campaign.work.timeLimit, kMemoryLimitMiB, 1, kProgressInterval, false, false, false});
  });
  log.add(entrant.name, parameters, benchmark.getRecordedExperimentData());
}

Arena prepare(const Scene& scene, const Campaign& campaign) {
  constexpr double kCertifySeconds = 3600;
  CellOptions options = campaign.cell;
  options.collisionChecks = std::make_shared<std::atomic<std::uint64_t>>();
  const auto cell = std::make_shared<Cell>(scene, options);
  // The queries come from the certificate, so it is made the quick way whatever way is being measured.
  const WorkOptions work{campaign.work.seed, 0, kCertifySeconds, campaign.work.stop, campaign.work.progress};
  CellOptions quick;
  quick.solvers = options.solvers;
  Arena arena{cell, campaign.certificate ? *campaign.certificate : certify(std::make_shared<Cell>(scene, quick), work),
              options.collisionChecks};
  if (const std::string changes = changesSince(arena.certificate.data().dependencies, cell->model()); !changes.empty())
    reject("the certificate is for another cell: changed are {}; certify again", changes);
  if (arena.certificate.components() == 0)
    reject("there are no queries to draw: {}", arena.certificate.whyIncomplete());
  return arena;
}

}  // namespace

std::string runCampaign(const Scene& scene, const Campaign& campaign) {
  constexpr double kLongestRun = 1e6;
  requireNoRawScan(scene);
  if (campaign.runs < 1) reject("{} runs is too few; give at least 1", campaign.runs);
  if (campaign.shard < 1 || campaign.shard > campaign.shards || campaign.shards > campaign.runs)
    reject("shard {}/{} of {} runs: give I/N with 1 <= I <= N <= runs", campaign.shard, campaign.shards, campaign.runs);
  if (campaign.work.timeLimit > kLongestRun)
    reject("a time limit of {} s is too long; give up to {}", campaign.work.timeLimit, kLongestRun);
  runWithin(campaign.work, [](const StopCondition&) {});  // refuses bad limits before the long work
  const std::vector<PlannerType> types = plannerTypes(campaign);
  const std::vector<Entrant> entrants = entrantsOf(campaign, types);
  const Arena arena = prepare(scene, campaign);
  const auto draw = [&](Campaign::Suite suite, int index) {
    return drawQuery(arena.cell->model(), arena.certificate.data(), suite, campaign.work.seed, index);
  };

  BenchmarkLog log(campaign.name, campaign.runs);
  for (int index = campaign.shard - 1; index < campaign.runs && !(campaign.work.stop && campaign.work.stop());
       index += campaign.shards) {
    std::map<Campaign::Suite, std::optional<BenchmarkQuery>> queries;
    for (const Entrant& entrant : entrants) {
      const Campaign::Suite suite = entrant.type->suite;
      if (!queries.contains(suite)) queries[suite] = draw(suite, index);
      if (const auto& query = queries[suite])
        runOnce(arena, campaign, entrant, *query, index, log);
      else
        OMPL_WARN("%s is left out of run %d: the scene has no query of its suite", entrant.name.c_str(), index);
    }
    if (campaign.work.progress) campaign.work.progress(fmt::format("runs: {} of {}", index + 1, campaign.runs));
  }
  if (log.empty()) reject("nothing was run: the scene has no query of the chosen suites");
  return log.text();
}

}  // namespace ompl::bimanual
