#include <fmt/format.h>

#include "ompl_bimanual/model/robot/Dynamics.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

/// The small scene, with both arms on a waist that rides a rail along x.
Scene onRailAndWaist(const Scratch& scratch, const std::vector<JointLimit>& limits = {}) {
  const std::string urdf = replaced(
      replaced(torsoUrdf(), R"(<parent link="floor"/>)", R"(<parent link="sled"/>)"), R"(<link name="torso"/>)",
      R"(<link name="torso"/><link name="sled"/><joint name="rail" type="prismatic"><parent link="floor"/>
<child link="sled"/><origin xyz="0 0 0.02"/><axis xyz="1 0 0"/><limit lower="0" upper="2" velocity="1" effort="0"/></joint>)");
  Scene scene = loadScene(sourceFile("tests/formats/scene_1.yaml"));
  const GripperDescription gripper{.urdf = sourceFile("models/gripper.urdf"), .force = 100, .friction = 0.5};
  const std::vector home{0.0, 0.0, 0.0, -0.5, 1.0, 0.0, 0.6, 0.0};
  const std::string file = scratch.write("rail.urdf", replaced(urdf, R"(effort="1")", R"(effort="0")"));
  scene.arms = loadArms({{{"left", file, Pose::Identity(), "l_flange", home, gripper, {}, "", limits},
                          {"right", file, Pose::Identity(), "r_flange", home, gripper}}});
  scene.supports.push_back({"far", {0.6, 0.6, 0.05}, makePose({2, 0, -0.025})});
  scene.settings.graspSpacing.reset();
  scene.settings.moveSharedJoints = true;
  return scene;
}

std::vector<Waypoint> waypointsOf(const Plan& plan) {
  std::vector<Waypoint> all;
  for (const Segment& segment : plan.segments) std::ranges::copy(segment.waypoints, std::back_inserter(all));
  return all;
}

}  // namespace

TEST_CASE("a certificate covers a lift's travel, and its own motions reach a high shelf", "[query]") {
  const CellPtr cell = modelCell("lift");
  const Scratch scratch;
  saveCertificate(modelCertificate("lift"), scratch / "lift");
  const Certificate certificate = loadCertificate(*cell, scratch / "lift");
  CHECK(certificate.whyIncomplete().empty());
  CHECK(certificate.data().roadmap.levels.size() == 2);
  CHECK(readJson(scratch / "lift")["assumptions"]["shared_joints"] == Json::array({"lift"}));
  CHECK(checkCertificate(*cell, certificate, {.timeLimit = 1e4}) == std::nullopt);
  const Query query{.from = placement(cell, "low"), .to = placement(cell, "high"), .route = Query::Route::Certified};
  double highest = 0;
  for (const Waypoint& waypoint : waypointsOf(validPlan(cell, query, certificate))) {
    REQUIRE(waypoint.configuration.arms[0][0] == waypoint.configuration.arms[1][0]);
    REQUIRE(std::abs(waypoint.velocities[0][0]) <= 0.4 + 1e-6);
    highest = std::max(highest, waypoint.configuration.arms[0][0]);
  }
  CHECK(highest > 0.5);
}

TEST_CASE("verdicts count a lift's travel, and name the setting that lets it move", "[query]") {
  const CellPtr moving = modelCell("lift");
  Scene scene = moving->scene();
  scene.settings.moveSharedJoints = false;
  const auto held = std::make_shared<Cell>(scene);
  const Query query{placement(held, "low"), placement(held, "high")};
  const Answer answer = solve(held, query);
  CHECK(answer.verdict == Answer::Verdict::Undecided);
  CHECK_THAT(answer.reason, Contains("move_shared_joints"));
  CHECK_THAT(checkPlan(*held, validPlan(moving, query)).value_or(""), Contains("move_shared_joints"));
  for (const CellPtr& cell : {moving, CellPtr(held)})
    CHECK(solve(cell, {.from = query.from, .to = makePose({0.3, 0, 3}), .toHeld = true}).verdict ==
          Answer::Verdict::Infeasible);
}

TEST_CASE("a shared joint has one value", "[query]") {
  const CellPtr cell = modelCell("lift");
  Query query{.from = placement(cell, "low"), .to = placement(cell, "high"), .effort = 0};
  Plan plan = validPlan(cell, query);
  plan.segments[0].waypoints[5].configuration.arms[1][0] += 1e-4;
  CHECK_THAT(checkPlan(*cell, plan).value_or(""), Contains("both arms share lift"));
  query.fromArms = cell->home(query.from).arms;
  (*query.fromArms)[0][0] = 0.3;
  CHECK_THROWS_WITH(solve(cell, query), Contains("give one value"));
  (*query.fromArms)[1][0] = 0.301;
  CHECK(validPlan(cell, query).adjustments.size() == 1);
}

TEST_CASE("a lift bears both arms, its carriage and the object", "[query]") {
  // From models/lift.urdf: the carriage, and each arm with its base.
  const double kilograms = 20 + 2 * 24.9;
  const CellPtr cell = modelCell("lift");
  const std::array home = cell->home(Pose::Identity()).arms;
  const double empty = restingEfforts(cell->model().arm(0), cell->model().arm(1), home)[0][0];
  CHECK(empty > kGravity * kilograms);
  CHECK(empty < kGravity * (kilograms + 3));  // the grippers

  // The planner keeps a tenth of an effort in reserve, and check grants 2% more: that leaves 10.4 kg.
  const Scratch scratch;
  const fs::path file = scratch.scene("lift", "force: 100", "force: 1000");
  scratch.write("lift.urdf", replaced(contentsOf(sourceFile("models/lift.urdf")), R"(effort="3000")",
                                      fmt::format(R"(effort="{}")", empty / 0.89)));
  Scene scene = loadScene(file);
  const auto weak = std::make_shared<Cell>(scene);
  Scene slow = modelScene("lift");
  slow.settings.speedScale = 0.1;  // so that only weight counts
  const Query query{.from = placement(cell, "low"), .to = placement(cell, "high"), .effort = 0};
  const Plan plan = validPlan(std::make_shared<Cell>(slow), query);
  scene.object.mass = 9;
  CHECK(checkPlan(Cell(scene), plan) == std::nullopt);
  scene.object.mass = 12;
  CHECK_THAT(checkPlan(Cell(scene), plan).value_or(""), Contains("lift, whose effort"));
  const Answer answer =
      solve(weak, {.from = query.from, .to = makePose({0.15, 0, 0.1}), .toHeld = true}, {}, {.timeLimit = 1});
  CHECK(answer.verdict == Answer::Verdict::Undecided);
}

TEST_CASE("a rail and a waist carry an object to a far table, within either arm's limits", "[query]") {
  const Scratch scratch;
  const auto cell = std::make_shared<Cell>(onRailAndWaist(scratch, {{.joint = "rail", .velocity = 0.5}}));
  const Query query{placement(cell, "upright"), makePose({2, 0, 0}, {0, 0, 0.4})};
  double fastest = 0;
  for (const Waypoint& waypoint : waypointsOf(validPlan(cell, query))) {
    REQUIRE(cell->model().robot.agreesOnShared(waypoint.configuration));
    fastest = std::max(fastest, std::abs(waypoint.velocities[1][0]));
  }
  CHECK(fastest == Approx(0.5).epsilon(0.02));
}

TEST_CASE("inverse kinematics leaves the shared joints where they stand", "[query]") {
  const Scratch scratch;
  const Cell cell(onRailAndWaist(scratch));
  const Robot& robot = cell.model().robot;
  Random random(1);
  for (int draw = 0; draw < 100; ++draw) {
    const Joints q = randomJoints(robot.arm(0), random);
    const Pose tool = cell.toolPose(0, q);
    std::vector<InverseKinematics::Solution> solutions;
    robot.solve(0, tool, q, solutions);
    REQUIRE((robot.arm(0).mayReach(tool, q) && !solutions.empty()));
    for (auto& [solution, branch] : solutions) {
      REQUIRE(robot.solver(0).follow(tool, branch, solution));
      REQUIRE((solution.head(2) == q.head(2) && isNear(cell.toolPose(0, solution), tool, 1e-6, 1e-6)));
    }
  }
}

}  // namespace ompl::bimanual::test
