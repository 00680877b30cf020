#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/planning/certificate/Landings.h"
#include "ompl_bimanual/planning/query/Refine.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "tests/support/OmplSupport.h"

namespace ompl::bimanual::test {
namespace {

/// The stool, turned over from an odd pose.
struct TurnOver {
  TurnOver() {
    planner->setSeed(1);
    setup.setPlanner(planner);
    setup.setStartAndGoalStates(stateOf(space, cell->home(makePose({0.3, 0.1, 0}, {0, 0, 1}))),
                                stateOf(space, cell->home(makePose({-0.31, -0.03, 0.45}, {kPi, 0, 2}))));
  }
  Plan solved() {
    REQUIRE(setup.solve(kPatience) == base::PlannerStatus::EXACT_SOLUTION);
    REQUIRE(checkPlan(*cell, planner->getPlan()) == std::nullopt);
    return planner->getPlan();
  }
  double bestCost() const { return std::stod(planner->getPlannerProgressProperties().at("best cost REAL")()); }

  CellPtr cell = modelCell("stool");
  std::shared_ptr<BimanualStateSpace> space = std::make_shared<BimanualStateSpace>(cell);
  geometric::SimpleSetup setup{makeSpaceInformation(space)};
  std::shared_ptr<ManipulationPlanner> planner =
      std::make_shared<ManipulationPlanner>(setup.getSpaceInformation(), modelCertificate("stool"));
};

/// Answers every query with the straight line in joint space, which opens the chain.
class Liar : public base::Planner {
 public:
  explicit Liar(const base::SpaceInformationPtr& information) : Planner(information, "Liar") {}
  base::PlannerStatus solve(const base::PlannerTerminationCondition& /*condition*/) override {
    base::ScopedState<> astray(si_);
    astray = pdef_->getStartState(0);
    astray[8] += 0.3;
    auto path = std::make_shared<geometric::PathGeometric>(si_, pdef_->getStartState(0), astray.get());
    path->append(pis_.nextGoal());
    pdef_->addSolutionPath(path);
    return base::PlannerStatus::EXACT_SOLUTION;
  }
};

}  // namespace

TEST_CASE("more effort never gives a longer plan, and some gives a shorter one", "[query]") {
  const CellPtr cell = modelCell("stool");
  const auto seed = GENERATE(1U, 2U, 3U);
  std::vector<double> durations;
  for (const double effort : {0.0, 1.0, 2.0, 5.0}) {
    const Query query{.from = makePose({0.3, 0.1, 0}, {0, 0, 1}),
                      .to = makePose({-0.31, -0.03, 0.45}, {kPi, 0, 2}),
                      .effort = effort};
    const Plan plan = solve(cell, query, modelCertificate("stool"), {seed}).plan;
    REQUIRE(checkPlan(*cell, plan, {query.from, query.to}) == std::nullopt);
    durations.push_back(plan.duration());
  }
  CHECK(std::ranges::is_sorted(durations, std::greater{}));
  CHECK(durations.back() < 0.9 * durations.front());
  CHECK_THROWS_WITH(solve(cell, {.effort = -1}), Contains("effort of -1"));
}

TEST_CASE_METHOD(TurnOver, "the best cost is the duration of the plan, which makePlan() gives too", "[query]") {
  CHECK(std::isinf(bestCost()));
  const Plan plan = solved();
  CHECK(bestCost() == Approx(plan.duration()));
  CHECK(makePlan(setup.getSolutionPath()).duration() == Approx(plan.duration()).epsilon(0.01));
}

TEST_CASE_METHOD(TurnOver, "an objective is improved until it is satisfied", "[query]") {
  const auto objective = std::make_shared<base::PathLengthOptimizationObjective>(setup.getSpaceInformation());
  setup.setOptimizationObjective(objective);
  planner->setEffort(0);
  solved();
  const double first = setup.getSolutionPath().length();
  setup.clear();
  objective->setCostThreshold(base::Cost(0.87 * first));
  planner->setEffort(INFINITY);
  solved();
  CHECK(setup.getProblemDefinition()->hasOptimizedSolution());
  CHECK(bestCost() == Approx(setup.getSolutionPath().length()));
  CHECK(bestCost() < 0.87 * first);
}

TEST_CASE_METHOD(TurnOver, "a planner that is handed in for a role makes its motions", "[query]") {
  const bool slides = GENERATE(true, false);
  std::vector<base::PlannerPtr> made;
  const base::PlannerAllocator allocate = [&](const base::SpaceInformationPtr& information) {
    return made.emplace_back(std::make_shared<geometric::RRTConnect>(information));
  };
  slides ? planner->setInPlacementPlanner(allocate) : planner->setClosedChainPlanner(allocate);
  // The certificate's route has slides at its ends. With an objective, no motion is reshaped for its duration.
  planner->setShortRoutes(!slides);
  planner->setEffort(1);
  setup.setOptimizationObjective(std::make_shared<base::PathLengthOptimizationObjective>(setup.getSpaceInformation()));
  solved();
  const Waypoints path = [&] {
    Waypoints states;
    for (const base::State* state : setup.getSolutionPath().getStates()) states.push_back(space->configuration(state));
    return states;
  }();
  const auto isUsed = [&](const base::PlannerPtr& each) {
    const auto& found = each->getProblemDefinition()->getSolutionPath();
    const auto* chain = each->getSpaceInformation()->getStateSpace()->as<ClosedChainStateSpace>();
    return found &&
           std::ranges::all_of(found->as<geometric::PathGeometric>()->getStates(), [&](const base::State* state) {
             return std::ranges::any_of(
                 path, [&](const Configuration& own) { return isSame(own, chain->configuration(state)); });
           });
  };
  CHECK(std::ranges::any_of(made, isUsed));
}

TEST_CASE_METHOD(TurnOver, "a wrong path from such a planner is not used", "[query]") {
  int calls = 0;
  planner->setClosedChainPlanner([&](const base::SpaceInformationPtr& information) {
    ++calls;
    return std::make_shared<Liar>(information);
  });
  solved();
  CHECK(calls > 0);
}

TEST_CASE_METHOD(TurnOver, "the parameters of the two planners are passed on", "[query]") {
  const Plan usual = solved();
  setup.clear();
  REQUIRE(planner->params().setParam("closed_chain.bend_iterations", "300"));
  CHECK(toText(planText(solved())) != toText(planText(usual)));
}

TEST_CASE("without a certificate, a few transfers are found with no survey", "[query]") {
  const CellPtr cell = modelCell("stool");
  int lines = 0;
  const Answer answer = solve(cell, {placement(cell, "on_left"), placement(cell, "on_right")}, {},
                              {.progress = [&](const std::string&) { ++lines; }});
  CHECK(checkPlan(*cell, answer.plan) == std::nullopt);
  CHECK(lines == 0);
}

TEST_CASE("a regrasp that is needless is removed", "[query]") {
  const CellModel& cell = modelCell("stool")->model();
  const Search search{cell, *cell.grasping.grasps()};
  const std::array poses{Pose(Pose::Identity()), makePose({0.05, 0, 0}), makePose({0.1, 0.02, 0})};
  CandidateRoute route{cell.home(poses[0]), cell.home(poses[2]), {}};
  for (int i = 0; i < 2; ++i) {
    HoldsAtPose holdsHere(search, poses[i]);
    route.transfers.push_back(findTransfer(holdsHere, straightPath(cell, poses[i], poses[i + 1]), {}).value());
  }
  const std::array ends{ReachableHolds(search, route.start, 50), ReachableHolds(search, route.goal, 50)};

  Refiner(search, route, {&ends[0].holds(), &ends[1].holds()}).merge();
  REQUIRE(route.transfers.size() == 1);
  CHECK(isSame(route.transfers[0].motion.front().object, poses[0]));
  CHECK(isSame(route.transfers[0].motion.back().object, poses[2]));
}

}  // namespace ompl::bimanual::test
