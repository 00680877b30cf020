#include <ompl/base/goals/GoalRegion.h>

#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planners/InPlacementPlanner.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"
#include "tests/support/OmplSupport.h"

namespace ompl::bimanual::test {
namespace {

/// A query for each of the three planners, set up as an OMPL user would.
struct Case {
  explicit Case(const std::string& name, const CellPtr& cell = modelCell("stool"))
      : space(std::make_shared<BimanualStateSpace>(cell)), setup(makeSpaceInformation(space)) {
    const base::SpaceInformationPtr& information = setup.getSpaceInformation();
    if (name == "CCPlanner") {
      setup.setPlanner(std::make_shared<CCPlanner>(information));
      const auto [held, flipped] = stoolFlip();
      ask(held, flipped);
    } else if (name == "InPlacementPlanner") {
      setup.setPlanner(std::make_shared<InPlacementPlanner>(information));
      ask(cell->home(makePose({-0.45, 0.1, 0})), cell->home(makePose({0.45, -0.1, 0}, {0, 0, 3})));
    } else {
      setup.setPlanner(std::make_shared<ManipulationPlanner>(information, modelCertificate("stool")));
      ask(cell->home(placement(cell, "on_left")), cell->home(placement(cell, "on_right")));
    }
    setup.getPlanner()->params().setParam("seed", "1");
  }

  void ask(const Configuration& from, const Configuration& to) {
    setup.setStartAndGoalStates(stateOf(space, from), stateOf(space, to));
  }

  Plan solved() {
    REQUIRE(setup.solve(kPatience) == base::PlannerStatus::EXACT_SOLUTION);
    geometric::PathGeometric& path = setup.getSolutionPath();
    REQUIRE(path.check());
    REQUIRE(setup.getGoal()->isSatisfied(path.getStates().back()));
    Plan plan = makePlan(path);
    REQUIRE(checkPlan(*space->cell(), plan) == std::nullopt);
    return plan;
  }

  std::shared_ptr<BimanualStateSpace> space;
  geometric::SimpleSetup setup;
};

auto eachPlanner() {
  return Catch::Generators::values<std::string>({"CCPlanner", "InPlacementPlanner", "ManipulationPlanner"});
}

}  // namespace

TEST_CASE("each planner solves, reports its data, clears, and repeats itself", "[planning]") {
  const std::string name = GENERATE(eachPlanner());
  Case query(name);
  CHECK(query.setup.getPlanner()->getName() == name);
  CHECK(query.setup.getPlanner()->params().size() >= 3);
  const Plan first = query.solved();
  query.setup.getSolutionPath().interpolate(3 * query.setup.getSolutionPath().getStateCount());
  CHECK(query.setup.getSolutionPath().check());

  base::PlannerData data(query.setup.getSpaceInformation());
  query.setup.getPlannerData(data);
  CHECK((data.numStartVertices() == 1 && data.numGoalVertices() == 1 && data.numEdges() > 0));
  query.setup.clear();
  query.setup.getPlannerData(data);
  CHECK(data.numVertices() == 0);
  CHECK(query.solved().jointTravel() == first.jointTravel());
}

TEST_CASE("each planner stops at whichever poll it is told to", "[planning]") {
  Case query(GENERATE(eachPlanner()));
  for (const int polls : {0, 1, 3, 10}) {
    std::atomic<int> asked = 0;
    query.setup.clear();
    CHECK(query.setup.solve(base::PlannerTerminationCondition([&] { return ++asked > polls; })) ==
          base::PlannerStatus::TIMEOUT);
    CHECK(!query.setup.haveSolutionPath());
  }
}

TEST_CASE("each planner gives the right status for a bad query", "[planning]") {
  Case query(GENERATE(eachPlanner()));
  const Configuration start = query.space->configuration(query.setup.getProblemDefinition()->getStartState(0));
  Configuration hovering = start;
  hovering.object.translation().z() += 0.6;
  query.ask(hovering, start);
  CHECK(query.setup.solve(kPatience) == base::PlannerStatus::INVALID_START);
  query.ask(start, hovering);
  CHECK(query.setup.solve(kPatience) == base::PlannerStatus::INVALID_GOAL);

  struct Anywhere : base::GoalRegion {
    using GoalRegion::GoalRegion;
    double distanceGoal(const base::State* /*state*/) const override { return 0; }
  };
  query.setup.setGoal(std::make_shared<Anywhere>(query.setup.getSpaceInformation()));
  CHECK(query.setup.solve(kPatience) == base::PlannerStatus::UNRECOGNIZED_GOAL_TYPE);
}

TEST_CASE("each planner honours the user's validity checker", "[planning]") {
  Case query(GENERATE(eachPlanner()));
  // Forbid a ball around where the object is in the middle of the first transfer of the plan found without it.
  const Plan free = query.solved();
  const auto& transfer = std::ranges::find(free.segments, Segment::Kind::Transfer, &Segment::kind)->waypoints;
  const Vector3 forbidden = transfer[transfer.size() / 2].configuration.object.translation();
  const auto allowed = [&](const Configuration& state) {
    return (state.object.translation() - forbidden).norm() > 0.04;
  };
  query.setup.clear();
  query.setup.setStateValidityChecker(
      [&](const base::State* state) { return allowed(query.space->configuration(state)); });
  for (const Segment& segment : query.solved().segments)
    for (const Waypoint& waypoint : segment.waypoints) REQUIRE(allowed(waypoint.configuration));
}

TEST_CASE("CCPlanner grows trees around what blocks the straight motion", "[planning]") {
  Scene scene = modelScene("stool");
  scene.obstacles.push_back({"sill", Shape::box({0.02, 0.4, 0.1}, makePose({0, 0, 0.05}))});
  const auto cell = std::make_shared<Cell>(scene);
  Case query("CCPlanner", cell);
  const Plan over = solve(cell, {makePose({-0.25, 0, 0}), makePose({0.25, 0, 0})}).plan;
  REQUIRE(over.transfers() == 1);
  // With both ends just off the table, no straight flip applies.
  const auto& carried = over.segments[1].waypoints;
  const auto isAloft = [&](const Waypoint& at) {
    return cell->model().object.hull.lowest(at.configuration.object) > 0.005;
  };
  query.ask(std::ranges::find_if(carried, isAloft)->configuration,
            std::ranges::find_if(carried.rbegin(), carried.rend(), isAloft)->configuration);
  REQUIRE(query.setup.solve(kPatience) == base::PlannerStatus::EXACT_SOLUTION);
  CHECK(query.setup.getSolutionPath().check());
  base::PlannerData data(query.setup.getSpaceInformation());
  query.setup.getPlannerData(data);
  CHECK(data.numVertices() > 2);
  CHECK(data.getStartVertex(0).getTag() != data.getGoalVertex(0).getTag());
}

TEST_CASE("CCPlanner takes a class for a goal", "[planning]") {
  Case query("CCPlanner");
  const CellPtr& cell = query.space->cell();
  const int onBack = cell->model().resting.levelOf(placement(cell, "on_back")).value().placementClass;
  query.setup.setGoal(std::make_shared<PlacementGoal>(query.setup.getSpaceInformation(), onBack));
  CHECK(query.solved().transfers() == 1);
}

TEST_CASE("InPlacementPlanner regrasps without going home, and refuses another class", "[planning]") {
  Case query("InPlacementPlanner");
  const Plan plan = query.solved();
  REQUIRE(plan.transfers() > 1);
  const CellPtr& cell = query.space->cell();
  for (std::size_t s = 1; s + 1 < plan.segments.size(); ++s)
    for (const Waypoint& waypoint : plan.segments[s].waypoints) {
      REQUIRE(waypoint.configuration.object.translation().z() == Approx(0).margin(1e-9));
      REQUIRE(!isSame(waypoint.configuration.arms[0], cell->model().arm(0).home));
    }
  query.setup.clear();
  query.ask(cell->home(Pose::Identity()), cell->home(placement(cell, "on_back")));
  CHECK(query.setup.solve(kPatience) == base::PlannerStatus::INVALID_GOAL);
}

TEST_CASE("a transit opens, backs off, moves, approaches and closes, while the other arm keeps its grasp",
          "[planning]") {
  const CellModel& cell = modelCell("stool")->model();
  const Configuration from = stoolFlip().first;
  Configuration to = from;
  to.arms[1] = modelCell("stool")->grasp(from.object).value().arms[1];
  to.grippers[1] = modelCell("stool")->grasp(from.object).value().grippers[1];
  REQUIRE(!armIsSame(from, to, 1));
  Random random(1);
  const Waypoints path = planTransit({cell, *cell.grasping.grasps()}, from, to, {4}, random).path;
  REQUIRE(path.size() >= 10);
  for (const Configuration& state : path) CHECK(armIsSame(state, from, 0));
  for (const Waypoints& half : {path, reversed(path)}) {
    CHECK((isSame(half[0].arms[1], half[1].arms[1]) && cell.arm(1).isOpen(half[1].grippers[1])));
    const Pose moved = relative(cell.arm(1).toolPose(half[0].arms[1]), cell.arm(1).toolPose(half[4].arms[1]));
    CHECK(isNear(moved, makePose({0, 0, -0.05}), 1e-8, 1e-7));
  }
}

}  // namespace ompl::bimanual::test
