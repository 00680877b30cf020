#include "ompl_bimanual/benchmark/Campaign.h"

#include <ompl/geometric/PathGeometric.h>

#include "ompl_bimanual/apps/benchmark/Queries.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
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
  CHECK_THROWS_WITH(runWith({{"ccplaner"}}), Contains("did you mean 'ccplanner'?"));
  CHECK_THROWS_WITH(runWith({{"ccplanner", {{"rnage", "1"}}}}), Contains("did you mean 'range'?"));
  CHECK_THROWS_WITH(runWith({{"ccplanner", {{"neighbors", "few"}}}}), Contains("cannot be 'few'"));
  CHECK_THROWS_WITH(runWith({{"ccplanner"}, {"ccplanner"}}), Contains("two planners are named"));
}

TEST_CASE("the suites hold the hard queries that they promise", "[apps]") {
  const CellModel& cell = modelCell("stool")->model();
  const auto draw = [&](Campaign::Suite suite, int index) {
    return drawQuery(cell, modelCertificate("stool").data(), suite, 1, index).value();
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

}  // namespace ompl::bimanual::test
