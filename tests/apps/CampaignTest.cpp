#include "ompl_bimanual/benchmark/Campaign.h"

#include <ompl/geometric/PathGeometric.h>

#include <ompl/base/ScopedState.h>
#include "ompl_bimanual/apps/benchmark/StockPlanners.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/spaces/PathLength.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

/// Claims that a straight line solves everything.
class Boaster final : public base::Planner {
 public:
  explicit Boaster(const base::SpaceInformationPtr& information) : Planner(information, "Boaster") {}

  base::PlannerStatus solve(const base::PlannerTerminationCondition& /*condition*/) override {
    pdef_->addSolutionPath(std::make_shared<geometric::PathGeometric>(si_, pis_.nextStart(), pis_.nextGoal()));
    return base::PlannerStatus::EXACT_SOLUTION;
  }
};

/// Throws when it is made, set up or run.
class Thrower final : public base::Planner {
 public:
  Thrower(const base::SpaceInformationPtr& information, std::string when)
      : Planner(information, "Thrower"), when_(std::move(when)) {
    throwAt("birth");
  }

  void setup() override { throwAt("setup"); }
  base::PlannerStatus solve(const base::PlannerTerminationCondition& /*condition*/) override {
    throwAt("solve");
    return base::PlannerStatus::ABORT;
  }

 private:
  void throwAt(const std::string& moment) const {
    if (moment == when_) throw std::logic_error("on purpose");
  }

  std::string when_;
};

/// The log from one planner on.
std::string sectionOf(const std::string& log, const std::string& planner) {
  return log.substr(log.find("\ngeometric_" + planner + "\n"));
}

/// A short carry, which one motion solves.
BenchmarkQuery shortCarry() {
  const CellPtr& cell = modelCell("stool");
  BenchmarkQuery query{Suite::ClosedChain, cell->grasp(Pose::Identity()).value(), {}};
  query.goal = query.start;
  query.goal.object = makePose({0.03, 0, 0.05}, {0, 0, 0.1});
  REQUIRE(ClosedChainStateSpace(cell, query.start).project(query.goal));
  return query;
}

/// The value of a property in the first run of the first planner.
std::string firstValueOf(const std::string& log, const std::string& property) {
  std::istringstream lines(log.substr(log.find(" properties for each run\n")));
  std::vector<std::string> names;
  for (std::string line; std::getline(lines, line) && !line.ends_with(" runs");) names.push_back(line);
  std::string value;
  for (auto name = names.begin() + 1; name <= std::ranges::find(names, property); ++name)
    std::getline(lines >> std::ws, value, ';');
  return value;
}

Campaign stoolCampaign(const std::vector<Campaign::Planner>& planners) {
  return {.planners = planners, .runs = 1, .work = {.timeLimit = 600}, .certificate = modelCertificate("stool")};
}

}  // namespace

TEST_CASE("a path counts as solved only if it passes the check", "[apps]") {
  Campaign campaign = stoolCampaign({{"boaster"}});
  campaign.ownPlanners["Boaster"] = [](const auto& information) { return std::make_shared<Boaster>(information); };
  CHECK(firstValueOf(runCampaign(modelScene("stool"), campaign), "solved BOOLEAN") == "0");
  const std::string log = runCampaign(modelScene("stool"), stoolCampaign({{"ccplanner", {{"range", "0.3"}}}}));
  CHECK(firstValueOf(log, "solved BOOLEAN") == "1");
  CHECK(firstValueOf(log, "transfers INTEGER") == "1");
  CHECK_THAT(log, Contains("geometric_CCPlanner_range_0.3\n") && Contains("range = 0.3"));
}

TEST_CASE("a planner or parameter that does not exist is refused", "[apps]") {
  const auto runWith = [](const std::vector<Campaign::Planner>& planners) {
    return runCampaign(modelScene("stool"), stoolCampaign(planners));
  };
  CHECK_THROWS_WITH(runWith({{"ccplaner"}}), Contains("no planner 'ccplaner'") && Contains("ccplanner, "));
  CHECK_THROWS_WITH(runWith({{"ccplanner", {{"rnage", "1"}}}}),
                    Contains("no parameter 'rnage'") && Contains("range, "));
  CHECK_THROWS_WITH(runWith({{"ccplanner", {{"neighbors", "few"}}}}), Contains("cannot be 'few'"));
  CHECK_THROWS_WITH(runWith({{"ccplanner"}, {"ccplanner"}}), Contains("two planners are named"));
}

TEST_CASE("the suites hold the hard queries that they promise", "[apps]") {
  const CellModel& cell = modelCell("stool")->model();
  const auto draw = [&](Campaign::Suite suite, int index) {
    return drawQuery(*modelCell("stool"), modelCertificate("stool"), suite, 1, index).value();
  };
  CHECK(!draw(Campaign::Suite::ClosedChain, 0).hard);
  const BenchmarkQuery carry = draw(Campaign::Suite::ClosedChain, 1);
  CHECK((carry.hard && requireChain(cell, carry.start).isFeasible(carry.goal)));
  for (const auto suite : {Campaign::Suite::InPlacement, Campaign::Suite::Whole}) {
    const BenchmarkQuery query = draw(suite, 0);
    CHECK((cell.resting.levelOf(query.start.object) == cell.resting.levelOf(query.goal.object)) ==
          (suite == Campaign::Suite::InPlacement));
    CHECK(
        solve(modelCell("stool"), {query.start.object, query.goal.object}, modelCertificate("stool")).plan.transfers() >
        1);
  }
}

TEST_CASE("every planner of OMPL's that is offered runs", "[apps]") {
  Campaign campaign{.suites = {Suite::ClosedChain}, .runs = 1, .work = {.timeLimit = 0.03}, .queries = {shortCarry()}};
  for (const StockPlanner& planner : stockPlanners()) campaign.planners.push_back({planner.key});
  const std::string log = runCampaign(modelScene("stool"), campaign);
  for (const StockPlanner& planner : stockPlanners()) {
    CAPTURE(planner.key);
    CHECK(firstValueOf(sectionOf(log, planner.name), "status ENUM") != std::to_string(base::PlannerStatus::CRASH));
  }
}

TEST_CASE("an optimising planner goes on until it is stopped, and logs its cost", "[apps]") {
  Campaign campaign{.suites = {Suite::ClosedChain},
                    .planners = {{"informedrrtstar"}},
                    .runs = 1,
                    .work = {.timeLimit = 0.2},
                    .queries = {shortCarry()}};
  const std::string log = runCampaign(modelScene("stool"), campaign);
  CHECK(std::stod(firstValueOf(log, "time REAL")) >= 0.2);
  CHECK_THAT(log, Contains("cost_threshold = 0\n") && Contains("progress properties for each run\nbest cost REAL\n"));
  campaign.work.timeLimit = 600;
  campaign.planners = {{"bitstar", {{"cost_threshold", "100"}}}};
  CHECK(firstValueOf(runCampaign(modelScene("stool"), campaign), "solved BOOLEAN") == "1");
}

TEST_CASE("the informed sampler draws states of the chain through which a path could be shorter", "[apps]") {
  const BenchmarkQuery query = shortCarry();
  const auto space = std::make_shared<ClosedChainStateSpace>(modelCell("stool"), query.start);
  const auto information = makeSpaceInformation(space);
  base::ScopedState<> start(space);
  base::ScopedState<> goal(space);
  base::ScopedState<> drawn(space);
  space->setConfiguration(start.get(), query.start);
  space->setConfiguration(goal.get(), query.goal);
  const auto problem = std::make_shared<base::ProblemDefinition>(information);
  problem->setStartAndGoalStates(start, goal);
  problem->setOptimizationObjective(std::make_shared<PathLength>(information));
  const auto sampler = problem->getOptimizationObjective()->allocInformedStateSampler(problem, 100);
  const double most = 1.2 * start.distance(goal);
  double longest = 0;
  for (int draw = 0; draw < 200; ++draw) {
    REQUIRE(sampler->sampleUniform(drawn.get(), base::Cost(most)));
    CHECK(space->chain().contains(space->configuration(drawn.get())));
    longest = std::max(longest, start.distance(drawn) + drawn.distance(goal));
  }
  CHECK(longest < most);
  CHECK(longest > 0.97 * most);
}

TEST_CASE("a planner that throws costs only its own run", "[apps]") {
  const std::string when = GENERATE("birth", "setup", "solve");
  Campaign campaign{.suites = {Suite::ClosedChain},
                    .planners = {{"thrower"}, {"ccplanner"}},
                    .runs = 1,
                    .work = {.timeLimit = 600},
                    .queries = {shortCarry()}};
  campaign.ownPlanners["Thrower"] = [&](const auto& information) {
    return std::make_shared<Thrower>(information, when);
  };
  const auto* console = msg::getOutputHandler();
  const std::string log = runCampaign(modelScene("stool"), campaign);
  CHECK(msg::getOutputHandler() == console);
  CHECK(firstValueOf(log, "status ENUM") == std::to_string(base::PlannerStatus::CRASH));
  CHECK(firstValueOf(sectionOf(log, "CCPlanner"), "solved BOOLEAN") == "1");
}

TEST_CASE("each suite has a log of its own, which is written as the runs end", "[apps]") {
  const Scratch folder;
  const CellPtr& cell = modelCell("stool");
  Campaign campaign{
      .name = "stool", .planners = {{"ccplanner"}, {"witness"}}, .work = {.seed = 4711, .timeLimit = 600}};
  campaign.runOnceOnEach(
      {shortCarry(), {Suite::Whole, cell->home(Pose::Identity()), cell->home(makePose({0.1, 0, 0}))}});
  bool wasWritten = false;
  campaign.ownPlanners["Witness"] = [&](const auto& information) {
    wasWritten = std::filesystem::exists(folder / "a.closed-chain.log");
    return std::make_shared<Boaster>(information);
  };
  const auto experiments = runExperiments(modelScene("stool"), campaign, folder / "a.log");
  CHECK(wasWritten);
  REQUIRE(experiments.size() == 2);
  CHECK(experiments[1].log == folder / "a.log");
  CHECK_THAT(readText(experiments[1].log, 1), Contains("Experiment stool_whole\n") && !Contains("geometric_CCPlanner"));
  const std::string log = readText(experiments[0].log, 1);
  CHECK_THAT(log, Contains("Experiment stool_closed-chain\n") && Contains("campaign_seed INTEGER = 4711\n") &&
                      Contains("scene_hash TEXT = " + hashOf(*cell)) && Contains("processor time REAL\n"));
  CHECK(hashOf(*cell) != hashOf(*modelCell("chair")));
  CHECK(std::stod(firstValueOf(log, "solve time REAL")) <= std::stod(firstValueOf(log, "time REAL")));
}

TEST_CASE("queries are read as they were written, and bad ones are refused with their place", "[apps]") {
  const Scratch folder;
  const CellPtr& cell = modelCell("stool");
  std::vector queries{shortCarry()};
  Random random(1);
  for (int index = 0; index < 100; ++index) {
    const Pose pose = cell->placementClasses()[index % 4].at(random.uniform(0.5, 0.6), 0, random.uniform(0, kTurn));
    queries.push_back({Suite::InPlacement, cell->home(pose), cell->home(pose), index % 2 == 0});
  }
  saveQueries(queries, folder / "a.json");
  const auto read = loadQueries(cell, folder / "a.json");
  REQUIRE(read.size() == queries.size());
  CHECK(std::ranges::equal(read, queries, [](const BenchmarkQuery& a, const BenchmarkQuery& b) {
    return a.suite == b.suite && a.hard == b.hard && isSame(a.start, b.start) && isSame(a.goal, b.goal);
  }));
  saveQueries(read, folder / "b.json");
  CHECK(readText(folder / "a.json", 1) == readText(folder / "b.json", 1));

  const auto load = [&](const std::string& query) {
    return loadQueries(cell,
                       folder.write("c.json", R"({"format": 1, "queries": [{"from": "upright", )" + query + "}]}"));
  };
  CHECK(isSame(load(R"("to": "on_back")")[0].goal, cell->home(cell->scene().placements.at("on_back"))));
  CHECK_THROWS_WITH(load(R"("to": "on_bak")"), Contains("/queries/0/to") && Contains("'on_back'"));
  CHECK_THROWS_WITH(load(R"("to": "0,0,0.5,0,0,0")"), Contains("/queries/0/to") && Contains("feasible"));
  CHECK_THROWS_WITH(load(R"("to": "on_back", "suite": "closed-chain")"), Contains("both grippers hold"));
  CHECK_THROWS_WITH(load(R"("to": "on_back", "suit": "whole")"), Contains("'suite'"));
  CHECK_THROWS_WITH(load(R"("to": {"arms": [[0], [0]], "grippers": [0, 0],
                                  "object": {"xyz": [0, 0, 0], "quat_xyzw": [0, 0, 0, 1]}})"),
                    Contains("/to/arms/0") && Contains("6 numbers"));
}

}  // namespace ompl::bimanual::test
