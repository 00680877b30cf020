#include <ompl/base/goals/GoalLazySamples.h>
#include <thread>
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "tests/support/OmplSupport.h"

namespace ompl::bimanual::test {

namespace {

struct Inquiry {
  explicit Inquiry(const std::optional<Certificate>& certificate = modelCertificate("stool"))
      : planner(std::make_shared<ManipulationPlanner>(information, certificate)) {
    planner->setSeed(1);
    setup.setPlanner(planner);
    setup.setStartState(at(Pose::Identity()));
  }

  base::ScopedState<> at(const Pose& pose) const { return stateOf(space, cell->home(pose)); }
  Pose reached() const { return space->configuration(setup.getSolutionPath().getStates().back()).object; }

  CellPtr cell = modelCell("stool");
  std::shared_ptr<BimanualStateSpace> space = std::make_shared<BimanualStateSpace>(cell);
  base::SpaceInformationPtr information = makeSpaceInformation(space);
  geometric::SimpleSetup setup{information};
  std::shared_ptr<ManipulationPlanner> planner;
  Pose good = makePose({0.1, 0, 0});
  Pose far = makePose({0.8, 0.8, 0});
  Pose hovering = makePose({0, 0, 0.1});
};

}  // namespace

TEST_CASE("one good pair among several starts and goals is found, and only all bad ones are a proof", "[planning]") {
  Inquiry inquiry;
  const auto goals = std::make_shared<base::GoalStates>(inquiry.information);
  goals->addState(inquiry.at(inquiry.far));
  goals->addState(inquiry.at(inquiry.hovering));
  inquiry.setup.setGoal(goals);
  inquiry.setup.setStartState(inquiry.at(inquiry.far * makePose({0.01, 0, 0})));
  inquiry.setup.addStartState(inquiry.at(Pose::Identity()));
  CHECK(!inquiry.setup.solve(kPatience));
  CHECK(inquiry.planner->isProvedInfeasible());
  goals->addState(inquiry.at(inquiry.good));
  REQUIRE(inquiry.setup.solve(kPatience) == base::PlannerStatus::EXACT_SOLUTION);
  CHECK(isSame(inquiry.reached(), inquiry.good));
  CHECK(!inquiry.planner->isProvedInfeasible());
}

TEST_CASE("goals may be sampled late, or from a region, and prove nothing", "[planning]") {
  Inquiry inquiry;
  const bool hasGood = GENERATE(true, false);
  int drawn = 0;
  const auto draw = [&](base::State* state) {
    ++drawn;
    inquiry.space->copyState(
        state,
        inquiry.at(hasGood && drawn == 3 ? inquiry.good : shifted(inquiry.hovering, {0.01 * drawn, 0, 0})).get());
  };
  struct Region : base::GoalSampleableRegion {
    using GoalSampleableRegion::GoalSampleableRegion;
    double distanceGoal(const base::State* /*state*/) const override { return 0; }
    void sampleGoal(base::State* state) const override { sample(state); }
    unsigned maxSampleCount() const override { return 5; }
    std::function<void(base::State*)> sample;
  };
  const auto region = std::make_shared<Region>(inquiry.information);
  region->sample = draw;
  const auto lazy = std::make_shared<base::GoalLazySamples>(
      inquiry.information,
      [&](const base::GoalLazySamples*, base::State* state) {
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        draw(state);
        return drawn <= 5;
      },
      false);
  const bool isLazy = GENERATE(true, false);
  if (isLazy) lazy->startSampling();
  inquiry.setup.setGoal(isLazy ? base::GoalPtr(lazy) : region);
  const base::PlannerStatus status = inquiry.setup.solve(kPatience);
  lazy->stopSampling();
  REQUIRE(status == (hasGood ? base::PlannerStatus::EXACT_SOLUTION : base::PlannerStatus::INVALID_GOAL));
  CHECK(!inquiry.planner->isProvedInfeasible());
  if (hasGood) CHECK(isSame(inquiry.reached(), inquiry.good));
}

TEST_CASE("a second solve goes on from the first", "[planning]") {
  const auto durationAfter = [](int calls, double effort) {
    Inquiry inquiry;
    inquiry.setup.setGoalState(inquiry.at(placement(inquiry.cell, "upside_down")));
    inquiry.planner->setEffort(effort);
    for (int call = 0; call < calls; ++call) REQUIRE(inquiry.setup.solve(kPatience));
    CHECK(inquiry.setup.getProblemDefinition()->getSolutionCount() == 1);
    return inquiry.planner->getPlan().duration();
  };
  CHECK(durationAfter(4, 1) < durationAfter(1, 1));
}

TEST_CASE("clearQuery keeps the certificate that the planner computed, and clear does not", "[planning]") {
  Inquiry inquiry(std::nullopt);
  int surveys = 0;
  inquiry.planner->setProgress([&](const std::string& line) { surveys += line.starts_with("grasps:") ? 1 : 0; });
  inquiry.planner->setShortRoutes(false);
  inquiry.setup.setGoalState(inquiry.at(inquiry.good));
  REQUIRE(inquiry.setup.solve(kPatience));
  inquiry.planner->clearQuery();
  CHECK_THROWS_AS(inquiry.planner->getPlan(), InputError);
  REQUIRE(inquiry.setup.solve(kPatience));
  CHECK(surveys == 1);
  inquiry.planner->clear();
  REQUIRE(inquiry.setup.solve(kPatience));
  CHECK(surveys == 2);
}

TEMPLATE_TEST_CASE("a proof is INFEASIBLE where OMPL has that status", "[planning]", base::PlannerStatus::StatusType) {
  Inquiry inquiry;
  inquiry.setup.setGoalState(inquiry.at(inquiry.far));
  const TestType status = inquiry.setup.solve(kPatience);
  if constexpr (requires { TestType::INFEASIBLE; })
    CHECK(status == TestType::INFEASIBLE);
  else
    CHECK(status == TestType::INVALID_GOAL);
}

}  // namespace ompl::bimanual::test
