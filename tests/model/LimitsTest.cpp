#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/model/robot/Dynamics.h"
#include "tests/support/Inputs.h"

namespace ompl::bimanual::test {

namespace {

Scene withArmKeys(const Scratch& scratch, const std::string& keys, const std::string& model = "stool") {
  const fs::path file = scratch.scene(model, "    flange: flange\n", "    flange: flange\n    " + keys + "\n");
  const std::string text = contentsOf(file);
  const std::size_t second = text.find("flange: flange, home");
  return loadScene(scratch.write(file.filename(), text.substr(0, second) + keys + ", " + text.substr(second)));
}

Scene withUrdf(const Scratch& scratch, const std::function<std::string(std::string)>& change) {
  const fs::path scene = scratch.scene("stool");
  scratch.write("arm.urdf", change(contentsOf(scratch / "arm.urdf")));
  return loadScene(scene);
}

bool notes(const Scene& scene, const std::string& words) {
  return std::ranges::any_of(assumedLimitsOf(scene),
                             [&](const std::string& line) { return line.find(words) != std::string::npos; });
}

}  // namespace

TEST_CASE("all of a limits file counts, in either layout", "[model]") {
  const Scratch scratch;
  const std::string limits =
      "{default_velocity_scaling_factor: 0.5, default_acceleration_scaling_factor: 0.25, joint_limits: {"
      "joint_1: {max_velocity: 2, max_acceleration: 8, max_deceleration: -6, max_jerk: 90, max_effort: 70},"
      "joint_3: {has_jerk_limits: false, max_jerk: 1},  finger_joint: {max_velocity: "
      "0.01}}}";
  scratch.write("limits.yaml", GENERATE(true, false) ? limits : "/**:\n  ros__parameters: " + limits);
  const Scene scene = withArmKeys(scratch, "joint_limits: limits.yaml");
  const std::vector<Joint>& joints = scene.arms[0]->joints;
  CHECK(std::tie(joints[0].velocity, joints[0].acceleration, joints[0].jerk, joints[0].effort) ==
        std::tuple(1.0, 1.5, 90.0, 70.0));
  CHECK(joints[1].velocity == 2.618 / 2);
  CHECK(std::isinf(joints[2].jerk));
  CHECK(scene.arms[0]->gripVelocity == 0.01);
}

TEST_CASE("a safety controller narrows a joint, and slows it near its ends", "[model]") {
  const Scene scene = withUrdf(Scratch(), [](const std::string& urdf) {
    return replaced(
        urdf, R"(<parent link="base"/>)",
        R"(<parent link="base"/><safety_controller soft_lower_limit="-1" soft_upper_limit="2" k_position="10" k_velocity="1"/>)");
  });
  const Joint& joint = scene.arms[0]->joints[0];
  CHECK(std::pair(joint.lower, joint.upper) == std::pair(-1.0, 2.0));
  CHECK(joint.speedAt(1.9, true) == Approx(1));
  CHECK(joint.speedAt(1.9, false) == 3.927);
}

TEST_CASE("a Franka's joints get the limits of its controller", "[model]") {
  const auto jointNamed = [](const char* name) {
    return withUrdf(Scratch(), [&](const std::string& urdf) { return replaced(urdf, "joint_1", name); })
        .arms[0]
        ->joints[0];
  };
  const Joint joint = jointNamed(GENERATE("fr3_joint1", "left_fp3_joint1", "fr3v2_joint1"));
  CHECK(joint.jerk == Approx(5000).epsilon(0.01));
  CHECK(joint.speedAt(0, true) == Approx(2.619));
  CHECK(joint.speedAt(2.6, true) == Approx(std::sqrt(12 * (2.7501 - 2.6)) - 0.301));
  CHECK(joint.speedAt(joint.upper, true) > 0.01);
  CHECK(jointNamed("panda_joint1").speedAt(0, false) == Approx(2.129));
}

TEST_CASE("MoveIt's positions count without their flag", "[model]") {
  const Scratch scratch;
  scratch.write("limits.yaml", R"(joint_limits:
      joint_4: {has_position_limits: false, min_position: 0, max_position: 0}
      joint_6: {has_position_limits: false, min_position: -0.9, max_position: 0.8})");
  const Scene scene = withArmKeys(scratch, "joint_limits: limits.yaml");
  CHECK(std::pair(scene.arms[1]->joints[5].lower, scene.arms[1]->joints[5].upper) == std::pair(-0.9, 0.8));
  CHECK(scene.arms[1]->joints[3].upper == modelScene("stool").arms[1]->joints[3].upper);
}

TEST_CASE("URDF 1.2 limits accelerations and jerks, and needs no effort", "[model]") {
  const auto withLimit = [](const std::string& attributes, const std::string& version = "1.2") {
    return withUrdf(Scratch(),
                    [&](const std::string& urdf) {
                      return replaced(replaced(urdf, "<robot ", "<robot version='" + version + "' "), R"(effort="300")",
                                      attributes);
                    })
        .arms[0]
        ->joints[1];
  };
  const Joint joint = withLimit("acceleration='40' deceleration='30' jerk='900'");
  CHECK(std::tie(joint.acceleration, joint.jerk, joint.effort) == std::tuple(30.0, 900.0, INFINITY));
  CHECK_THROWS_WITH(withLimit("jerk='1,5'"), Contains("arm.urdf:") && Contains("1,5"));
  CHECK_THROWS_WITH(withLimit("", "2.0"), Contains("version '2.0'"));
}

TEST_CASE("a capsule lies as its quaternion says", "[model]") {
  Random random(1);
  for (int round = 0; round < 12; ++round) {
    const Eigen::Quaterniond turn(round % 2 == 0 ? randomRotation(random)
                                                 : makePose({0, 0, 0}, {1.0 * round, kPi / 2, 1}).linear());
    const std::string capsule =
        fmt::format(R"(<link name="base"><collision><origin xyz="1 2 3" quat_xyzw="{} {} {} {}"/>
        <geometry><capsule radius="0.1" length="2"/></geometry></collision>)",
                    turn.x(), turn.y(), turn.z(), turn.w());
    const std::vector<Shape> shapes = withUrdf(Scratch(),
                                               [&](const std::string& urdf) {
                                                 return replaced(replaced(urdf, "<robot ", "<robot version='1.1' "),
                                                                 R"(<link name="base">)", capsule);
                                               })
                                          .arms[0]
                                          ->links[0]
                                          .shapes;
    REQUIRE(shapes.front().pose.isApprox(poseOf(turn.toRotationMatrix(), {1, 2, 3})));
    const auto gapAt = [&](const Vector3& local) {
      double gap = INFINITY;
      for (const Shape& shape : shapes)
        gap = std::min(gap, distanceToPrimitive(shape, shape.pose.inverse() * (Vector3(1, 2, 3) + turn * local)));
      return gap;
    };
    for (const Vector3& outside : {Vector3(0.5, 0, 0.5), {0, 0.3, 1.4}, {0.3, 0, -1.4}})
      REQUIRE(gapAt(outside) == Approx(0.4));
  }
}

TEST_CASE("placeholders for efforts are left out, and that is said", "[model]") {
  const Scene scene =
      withUrdf(Scratch(), [](const std::string& urdf) { return replaced(urdf, R"(effort="300")", R"(effort="2")"); });
  CHECK(!scene.arms[0]->limitsEffort);
  CHECK(notes(scene, "placeholders (joint_2 could not hold"));
  CHECK(!notes(modelScene("stool"), "placeholders"));
}

TEST_CASE("a level arm's shoulder bears the moments of its links", "[model]") {
  Joints level = Joints::Zero(6);
  level[1] = kPi / 2;
  const double moment = 5 * 0.1525 + 3.5 * 0.355 + 1.5 * 0.5245 + 0.8 * 0.62 + 0.1 * 0.67 + 0.7 * 0.72 + 0.1 * 0.801;
  CHECK(restingEfforts(modelCell("stool")->model().arm(0), level)[1] == Approx(-kGravity * moment));
}

TEST_CASE("two arms lift no more than their payloads, and share the load as they must", "[model]") {
  const Query lift{placement(modelCell("stool_two_tables"), "upright"), makePose({0.3, 0, 0.1})};
  const auto cellWith = [](const std::string& keys) {
    return std::make_shared<Cell>(withArmKeys(Scratch(), keys, "stool_two_tables"));
  };
  const Plan plan = validPlan(cellWith("payload: 2.4"), lift);
  const CellPtr weak = cellWith("payload: 1.8");
  CHECK_THAT(solve(weak, lift).reason, Contains("payloads leave 2 kg"));
  CHECK_THAT(checkPlan(*weak, plan).value_or(""), Contains("whose payload"));
}

TEST_CASE("what is too heavy names the joint", "[model]") {
  const Query flip{placement(modelCell("stool"), "upright"), placement(modelCell("stool"), "on_back")};
  const Plan plan = validPlan(modelCell("stool"), flip);
  const Scratch scratch;
  const fs::path file = scratch.scene("stool", "mass: 2.4", "mass: 400");
  const auto heavy = std::make_shared<Cell>(
      loadScene(scratch.write(file.filename(), replaced(contentsOf(file), "force: 100", "force: 30000"))));
  CHECK_THAT(checkPlan(*heavy, plan).value_or(""), Contains("too heavy for") && Contains("/joint_"));
  CHECK_THAT(solve(heavy, flip, {}, {.timeLimit = 1}).reason, Contains("too heavy for") && Contains("/joint_"));
}

TEST_CASE("plans keep the tolerance, and say how near they come", "[model]") {
  Scene scene = modelScene("stool");
  scene.settings.tolerance = 0.008;
  const auto wide = std::make_shared<Cell>(scene);
  const Plan plan = validPlan(wide, {placement(wide, "upright"), placement(wide, "upside_down")});
  const LeastGap gap = leastGap(*wide, plan).value();
  CHECK(gap.metres >= 0.008);
  scene.settings.tolerance = gap.metres + 0.001;
  CHECK_THAT(checkPlan(Cell(scene), plan).value_or(""), Contains("within the tolerance"));

  // The stool's seat ends at x = -0.17, and the wall at -1.
  Plan still = plan;
  still.segments = {{Segment::Kind::Transit, {{1.5, wide->home(makePose({-0.8, 0, 0}))}}}};
  const LeastGap known = leastGap(*wide, still).value();
  CHECK(known.metres == Approx(0.03).margin(1e-4));
  CHECK(std::pair(known.time, known.between) == std::pair(1.5, std::string("the object and wall")));
}

}  // namespace ompl::bimanual::test
