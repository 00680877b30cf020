#include <malloc.h>

#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "tests/support/OmplSupport.h"

namespace ompl::bimanual::test {

TEST_CASE("every class is reached from every other", "[query]") {
  const CellPtr cell = modelCell("stool");
  for (const auto& [fromName, from] : cell->scene().placements)
    for (const auto& [toName, to] : cell->scene().placements) {
      INFO(fromName << " to " << toName);
      CHECK(validPlan(cell, {from, to}, modelCertificate("stool")).transfers() <= (fromName == toName ? 0 : 4));
    }
}

TEST_CASE("the stored transfers alone answer a query", "[query]") {
  const std::string name = GENERATE("stool", "stool_two_tables");
  const CellPtr cell = modelCell(name);
  const auto space = std::make_shared<BimanualStateSpace>(cell);
  geometric::SimpleSetup setup(makeSpaceInformation(space));
  const auto planner = std::make_shared<ManipulationPlanner>(setup.getSpaceInformation(), modelCertificate(name));
  planner->setShortRoutes(false);
  planner->setSeed(1);
  setup.setPlanner(planner);
  setup.setStartAndGoalStates(stateOf(space, cell->home(makePose({0.33, 0.02, name == "stool" ? 0 : 0.1}, {0, 0, 1}))),
                              stateOf(space, cell->home(makePose({-0.31, -0.03, 0.45}, {kPi, 0, 2}))));
  REQUIRE(setup.solve(kPatience) == base::PlannerStatus::EXACT_SOLUTION);
  CHECK(setup.getSolutionPath().check());
  const Plan plan = makePlan(setup.getSolutionPath());
  CHECK(checkPlan(*cell, plan) == std::nullopt);
  CHECK(plan.transfers() >= 2);
}

TEST_CASE("a plan depends on the seed, and not on the threads", "[query]") {
  const CellPtr cell = modelCell("stool");
  const auto planWith = [&](std::uint32_t seed, int threads) {
    return (planText(validPlan(cell, {placement(cell, "on_left"), placement(cell, "on_right")},
                               modelCertificate("stool"), {seed, threads})));
  };
  CHECK(planWith(0, 1) == planWith(0, 2));
  CHECK(planWith(0, 1) != planWith(1, 1));
}

TEST_CASE("a warm solver gives the plans of a fresh one, whatever it was asked before", "[query]") {
  const CellPtr cell = modelCell("stool");
  QuerySolver solver(cell, modelCertificate("stool"));
  const Pose upright = placement(cell, "upright");
  for (const Query& query : {Query{upright, placement(cell, "upside_down")}, Query{upright, makePose({0, 0, 1})},
                             Query{.from = upright, .to = makePose({0, 0, 0.1}), .toHeld = true},
                             Query{.from = upright, .to = placement(cell, "upside_down"), .effort = 0}}) {
    const Answer warm = solver.solve(query);
    const Answer fresh = solve(cell, query, modelCertificate("stool"));
    REQUIRE(std::tie(warm.verdict, warm.reason) == std::tie(fresh.verdict, fresh.reason));
    CHECK(planText(warm.plan) == planText(fresh.plan));
    CHECK_THROWS_AS(solver.solve({.effort = -1}), InputError);
  }
}

TEST_CASE("a warm solver's memory does not grow with its queries", "[query]") {
  const CellPtr cell = modelCell("stool");
  QuerySolver solver(cell, modelCertificate("stool"));
  const auto bytesAfter = [&](int queries) {
    for (int i = 0; i < queries; ++i)
      solver.solve({.to = placement(cell, i % 2 == 0 ? "on_back" : "upside_down"), .effort = 0}, {.threads = 1});
    return mallinfo2().uordblks;
  };
  const std::size_t warm = bytesAfter(10);
  CHECK(bytesAfter(200) <= warm + 8192);
}

TEST_CASE("the paper's way gives valid plans too", "[query]") {
  const auto cell =
      std::make_shared<Cell>(modelScene("stool"), CellOptions{.collision = CellOptions::Collision::Exact,
                                                              .kinematics = CellOptions::Kinematics::Differential,
                                                              .holds = CellOptions::Holds::Pairs});
  CHECK(&cell->model().checker() == &cell->model().exact());
  CHECK(cell->model().robot.solver(0).name() == "numerical");
  CHECK(validPlan(cell, {placement(cell, "upright"), placement(cell, "on_back")}, {}).transfers() == 1);
}

TEST_CASE("a query may give joint values, or only a goal class", "[query]") {
  const CellPtr cell = modelCell("stool");
  const Resting& resting = cell->model().resting;
  std::array<Joints, 2> aside = cell->home(Pose::Identity()).arms;
  aside[0][0] = 1;
  const int upsideDown = resting.levelOf(placement(cell, "upside_down")).value().placementClass;
  const Plan plan = validPlan(cell, {.toClass = upsideDown, .fromArms = aside}, modelCertificate("stool"));
  CHECK(isSame(plan.segments.front().waypoints.front().configuration.arms[0], aside[0]));
  CHECK(resting.levelOf(plan.segments.back().waypoints.back().configuration.object).value().placementClass ==
        upsideDown);

  const Plan wave = validPlan(cell, {.toArms = aside}, {});
  CHECK((wave.transfers() == 0 && wave.jointTravel() == Approx(1)));
  CHECK_THROWS_WITH(solve(cell, {.toClass = 6}), Contains("no placement class 6"));
}

TEST_CASE("an impossible query gets a reason that can be checked", "[query]") {
  const auto [name, goal, wanted] = GENERATE(table<std::string, std::string, std::string>(
      {{"stool_divider", "-0.3,0,0.05,0,0,0", "not a stable placement; the nearest is -0.3,0,0,0,0,0"},
       {"stool_divider", "-0.3,0,0.050238,0.3,0,0", "0.300 rad away"},
       {"stool_divider", "0.154,0,0,0,0,0", "the object hits divider"},
       {"stool_divider", "0.8,0.8,0,0,0,0", "out of the reach of arm 'right'"},
       {"stool_two_tables", "-0.4,0.45,0,0,0,0", "off the support"}}));
  const CellPtr cell = modelCell(name);
  const Answer answer = solve(cell, {placement(cell, "upright"), placementOf(cell->scene(), goal)});
  CHECK(answer.verdict == Answer::Verdict::Infeasible);
  CHECK_THAT(answer.reason, Contains(wanted));
}

TEST_CASE("a mirrored pose, or a joint value that is no number, is bad input", "[query]") {
  const CellPtr cell = modelCell("stool");
  CHECK_THROWS_AS(solve(cell, {.to = poseOf(Vector3(1, -1, 1).asDiagonal(), Vector3::Zero())}), InputError);
  auto arms = cell->home(Pose::Identity()).arms;
  arms[1][2] = NAN;
  CHECK_THROWS_AS(solve(cell, {.fromArms = arms}), InputError);
}

TEST_CASE("a goal that hems in an arm at home is reached on the few holds that it can get back from",
          "[manipulation][.shared]") {
  Scene scene = loadScene(sharedFile("scenes/vs060_shelf.yaml"));
  scene.settings.tolerance = 0;  // one of the goals lies within 3 mm of a base
  const auto cell = std::make_shared<Cell>(scene);
  const Certificate certificate = certify(cell, {.timeLimit = 3000});
  for (const auto& [from, to] :
       {std::pair("0.409915,-0.012482,0,0,0,-2.9988", "0.007024,0.218335,0,0,0,2.339353"),
        {"-0.030074,0.243153,0.24,1.570796,0,1.063569", "0.200854,0.27164,0,0,0,-1.714485"},
        {"0.32567,0.33063,0.24,1.570796,0,0.466431", "-0.558757,0.144258,0.24,1.570796,0,-0.189045"}}) {
    const Query query{placementOf(cell->scene(), from), placementOf(cell->scene(), to)};
    const Answer answer = solve(cell, query, certificate, {.timeLimit = 3000});
    INFO(answer.reason);
    REQUIRE(answer.reason.empty());
    CHECK(checkPlan(*cell, answer.plan, {query.from, query.to}) == std::nullopt);
  }
}

TEST_CASE("one long carry takes a tray from the top shelf to the bottom", "[manipulation][.shared]") {
  const auto cell = std::make_shared<Cell>(loadScene(sharedFile("scenes/iiwa14_shelves.yaml")));
  CHECK(validPlan(cell, {placement(cell, "top"), placement(cell, "bottom")}).transfers() == 1);
}

TEST_CASE("an object that is too thick or too heavy is infeasible, and one that is merely not grasped is not",
          "[query]") {
  const auto answerWith = [](const std::function<void(Object&)>& change, const std::string& goal) {
    Scene scene = modelScene("stool");
    change(scene.object);
    const Answer answer = solve(std::make_shared<Cell>(scene), {Pose::Identity(), placementOf(scene, goal)});
    return (answer.verdict == Answer::Verdict::Infeasible ? "infeasible: " : "other: ") + answer.reason;
  };
  CHECK_THAT(
      answerWith([](Object& o) { o.boxes = {Shape::box({0.34, 0.34, 0.45}, makePose({0, 0, 0.225}))}; }, "on_back"),
      Contains("infeasible: no grasp fits") && Contains("340 mm"));
  CHECK_THAT(answerWith([](Object& o) { o.mass = 500; }, "on_back"), Contains("infeasible: the object is too heavy"));
  // This one could be dragged to an edge of the table, and tipped over that.
  CHECK_THAT(answerWith([](Object& o) { o.mass = 170; }, "on_back"), Contains("other: the object is too heavy"));
  CHECK_THAT(answerWith([](Object& o) { o.mass = 5000; }, "0.1,0,0,0,0,0"),
             Contains("infeasible: ") && Contains("dragging"));
  CHECK_THAT(answerWith([](Object& o) { o.grasps = {makePose({0, 0, 1})}; }, "on_back"),
             Contains("other: ") && Contains("has no grasp") && Contains("`grasps`"));
}

}  // namespace ompl::bimanual::test
