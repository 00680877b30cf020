#include <urdf_parser/urdf_parser.h>

#include <kdl/chainfksolverpos_recursive.hpp>

#include <fmt/format.h>
#include "ompl_bimanual/model/kinematics/ClosedFormIk.h"
#include "ompl_bimanual/model/kinematics/NumericalIk.h"
#include "ompl_bimanual/model/kinematics/SevenJointIk.h"
#include "ompl_bimanual/model/kinematics/ToolLanes.h"
#include "ompl_bimanual/model/tools/Jaws.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

KDL::Chain kdlChain(const fs::path& file, const std::string& tip) {
  const auto model = urdf::parseURDFFile(file);
  std::vector<urdf::JointSharedPtr> joints;
  for (auto link = model->getLink(tip); link->parent_joint; link = link->getParent())
    joints.insert(joints.begin(), link->parent_joint);
  KDL::Chain chain;
  for (const auto& joint : joints) {
    const auto& [p, r] = joint->parent_to_joint_origin_transform;
    const KDL::Frame origin(KDL::Rotation::Quaternion(r.x, r.y, r.z, r.w), {p.x, p.y, p.z});
    const KDL::Vector axis = origin.M * KDL::Vector(joint->axis.x, joint->axis.y, joint->axis.z);
    const auto type = joint->type == urdf::Joint::PRISMATIC ? KDL::Joint::TransAxis : KDL::Joint::RotAxis;
    chain.addSegment(
        KDL::Segment(joint->type == urdf::Joint::FIXED ? KDL::Joint() : KDL::Joint(origin.p, axis, type), origin));
  }
  return chain;
}

void requireAgreementWithKdl(const Arm& arm, const Pose& base, const fs::path& urdf, const std::string& flange) {
  const KDL::Chain chain = kdlChain(urdf, flange);
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    KDL::JntArray q(arm.size());
    q.data = randomJoints(arm, random);
    KDL::Frame frame;
    REQUIRE(KDL::ChainFkSolverPos_recursive(chain).JntToCart(q, frame) == 0);
    const Pose expected =
        base * poseOf(Matrix3(frame.M.data).transpose(), Vector3(frame.p.data)) * arm.gripper.tcp.value();
    REQUIRE((arm.toolPose(q.data).matrix() - expected.matrix()).norm() < 1e-9);
    REQUIRE(arm.mayReach(expected, arm.home));
  }
}

/// Of 10,000 non-singular configurations, those that the solver gives back among exact solutions of distinct branches.
int countRecovered(const Arm& arm, const InverseKinematics& solver, double margin = 1e-3) {
  Random random(2);
  int recovered = 0;
  for (int drawn = 0; drawn < 10'000;) {
    const Joints q = randomJoints(arm, random);
    if (!isClearOfSingularity(arm, q, margin)) continue;
    ++drawn;
    const Pose tool = arm.toolPose(q);
    std::vector<InverseKinematics::Solution> solutions;
    solver.solve(tool, solutions);
    int matches = 0;
    for (const auto& [solution, branch] : solutions) {
      Joints followed = q;
      if (!isNear(arm.toolPose(solution), tool, 1e-7, 1e-7) || !solver.follow(tool, branch, followed)) matches = 100;
      if (isSame(followed, q)) ++matches;
    }
    if (matches == 1) ++recovered;
  }
  return recovered;
}

/// Each configuration is among the batch's solutions for its pose, and is followed on that branch alone.
void requireBatchesRecover(const Arm& arm, double margin = 1e-3) {
  const auto solver = makeClosedFormIk(arm);
  const auto batch = batchSolverOf(*solver);
  onEachInstructionSet([&] {
    Random random(5);
    for (std::size_t count = 1; count <= kBatchLimit; ++count) {
      std::vector<Joints> drawn;
      std::vector<Pose> tools;
      while (drawn.size() < count)
        if (const Joints q = randomJoints(arm, random); isClearOfSingularity(arm, q, margin))
          tools.push_back(arm.toolPose(drawn.emplace_back(q)));
      tools.back().translation().z() += 10;
      std::vector<BatchSolver::Solution> solutions;
      batch->solve(tools, solutions);
      std::vector<Joints> followed = drawn;
      std::vector<BatchSolver::Target> targets;
      for (const auto& [tool, branch, q] : solutions) {
        REQUIRE(isNear(arm.toolPose(q), tools[tool], 1e-7, 1e-7));
        if (Joints alone = drawn[tool]; solver->follow(tools[tool], branch, alone) && isSame(alone, drawn[tool]))
          targets.push_back({tools[tool], branch, &(followed[tool] += Joints::Constant(arm.size(), 0.1))});
      }
      REQUIRE(targets.size() == count - 1);
      targets.push_back({tools.back(), 0, &followed.back()});
      REQUIRE(batch->follow(targets) == firstBits(count - 1));
      for (std::size_t i = 0; i + 1 < count; ++i) REQUIRE((followed[i] - drawn[i]).norm() < 1e-5);
    }
  });
}

Scene sceneWithArm(const Scratch& scratch, const std::string& old, const std::string& replacement) {
  scratch.write("arm.urdf", replaced(contentsOf(sourceFile("models/arm.urdf")), old, replacement));
  return loadScene(scratch.scene("stool"));
}

}  // namespace

TEST_CASE("forward kinematics agrees with KDL, and closed forms recover every configuration", "[model]") {
  const Scene scene = modelScene("stool");
  requireAgreementWithKdl(*scene.arms[0], makePose({0, 0.536, 0}), sourceFile("models/arm.urdf"), "flange");
  CHECK(countRecovered(*scene.arms[0], *makeClosedFormIk(*scene.arms[0])) == 10'000);
  requireBatchesRecover(*scene.arms[0]);
}

TEST_CASE("the makers' robots agree with KDL, and get the solver of their family", "[robot][.shared]") {
  const auto [name, urdf, flange, base, family] = GENERATE(table<std::string, std::string, std::string, Vector3,
                                                                 std::string>(
      {{"vs060_stool", "denso_robot_descriptions/vs060_description/vs060.urdf", "J6", {0, 0.536, 0}, "spherical"},
       {"irb1200_side_table", "abb_irb1200_support/urdf/irb1200_5_90.urdf", "tool0", {0, 0.72, 0}, "spherical"},
       {"ur5e_chair", "ur_description/urdf/ur5e.urdf", "tool0", {0, 0.72, 0}, "parallel"},
       {"iiwa14_step_stool", "kuka_lbr_iiwa_support/urdf/lbr_iiwa_14_r820.urdf", "tool0", {0, 0.72, 0}, ""},
       {"panda_stool", "example-robot-data/robots/panda_description/urdf/panda.urdf", "panda_link8", {0, 0.58, 0}, ""},
       {"yumi_small_frame", "yumi_description/urdf/yumi.urdf", "yumi_link_7_l", {-0.38, 0, -0.1}, ""}}));
  const auto file = sharedFile("scenes/" + name + ".yaml");
  INFO(name);
  const Scene scene = loadScene(file);
  const Arm& arm = *scene.arms[0];
  requireAgreementWithKdl(arm, makePose(base), file.parent_path() / "../data/robots" / urdf, flange);
  const auto solver = makeClosedFormIk(arm);
  REQUIRE((solver != nullptr) == !family.empty());
  if (!solver) return;
  CHECK_THAT(solver->name(), Contains(family));
  CHECK(countRecovered(arm, *solver) == 10'000);
  requireBatchesRecover(arm);
}

TEST_CASE("a URDF that misses its family by rounding is still solved in closed form", "[model]") {
  const Scene scene = sceneWithArm(Scratch(), R"(xyz="0 0 0.305"/>)", R"(xyz="0 0 0.305" rpy="0.0008 0 0"/>)");
  const auto solver = makeClosedFormIk(*scene.arms[0]);
  REQUIRE(solver);
  CHECK(countRecovered(*scene.arms[0], *solver, 0.03) == 10'000);
  requireBatchesRecover(*scene.arms[0], 0.03);
}

TEST_CASE("a calibrated arm with three parallel axes gets every branch", "[model]") {
  // A UR5e's lengths, with each joint off by up to 1 mm and 0.008 rad.
  const std::array<std::pair<Vector3, Vector3>, 6> origins{{{{0, 0, 0.1625}, {0, 0, 0}},
                                                            {{0, 0, 0}, {kPi / 2, 0, 0}},
                                                            {{-0.425, 0, 0}, {0, 0, 0}},
                                                            {{-0.3922, 0, 0.1333}, {0, 0, 0}},
                                                            {{0, -0.0997, 0}, {kPi / 2, 0, 0}},
                                                            {{0, 0.0996, 0}, {-kPi / 2, 0, 0}}}};
  Random random(GENERATE(1, 2));
  const auto near = [&](const Vector3& ideal, double most) {
    const Vector3 off = ideal + Vector3::NullaryExpr([&] { return random.uniform(-most, most); });
    return fmt::format("{} {} {}", off.x(), off.y(), off.z());
  };
  std::string urdf = R"(<robot name="calibrated"><link name="0"/>)";
  for (int j = 0; j < 6; ++j) {
    const std::string xyz = near(origins[j].first, 0.001);
    urdf += fmt::format(
        R"(<link name="{0}"><collision><geometry><sphere radius="0.01"/></geometry></collision></link>)"
        R"(<joint name="{0}" type="revolute"><parent link="{1}"/><child link="{0}"/><origin xyz="{2}" rpy="{3}"/>)"
        R"(<axis xyz="0 0 1"/><limit lower="-3.14" upper="3.14" velocity="1" effort="0"/></joint>)",
        j + 1, j, xyz, near(origins[j].second, 0.008));
  }
  const Scratch scratch;
  const ArmDescription first{.name = "a",
                             .urdf = scratch.write("arm.urdf", urdf + "</robot>"),
                             .flange = "6",
                             .home = std::vector(6, 0.5),
                             .gripper = {.urdf = sourceFile("models/gripper.urdf"), .force = 1, .friction = 1}};
  ArmDescription second = first;
  second.base = makePose({2, 0, 0});
  const Arms arms = loadArms({first, second});
  const auto solver = makeClosedFormIk(*arms[0]);
  REQUIRE(solver);
  CHECK(countRecovered(*arms[0], *solver, 0.05) > 9'950);
}

TEST_CASE("a locked joint stands still, and is in no list of values", "[model]") {
  const Scratch scratch;
  scratch.write("arm.urdf", armOnRail());
  const Scene free = loadScene(scratch.scene("stool", "[0, -0.5, 1,", "[0, 0, -0.5, 1,"));
  const std::string rail = free.arms[0]->joints[0].name;
  const auto lockedAt = [&](const std::string& entry) {
    return loadScene(
        scratch.write("locked.yaml", replaced(replaced(contentsOf(scratch.scene("stool")), "    flange: flange\n",
                                                       "    flange: flange\n    locked: {" + entry + "}\n"),
                                              "name: right,", "name: right, locked: {" + rail + ": 0},")));
  };
  const Scene locked = lockedAt(rail + ": 0.1");
  REQUIRE(locked.arms[0]->size() == 6);
  Joints whole(7);
  whole << 0.1, locked.arms[0]->home;
  CHECK(isSame(locked.arms[0]->toolPose(locked.arms[0]->home), free.arms[0]->toolPose(whole)));
  CHECK(makeClosedFormIk(*locked.arms[0]));
  CHECK(locked.arms[0]->digest != lockedAt(rail + ": 0.11").arms[0]->digest);
  CHECK_THROWS_WITH(lockedAt(rail + ": 90"), Contains("locked.yaml:") && Contains("past its limits"));
  CHECK_THROWS_WITH(lockedAt(rail + "x: 0"), Contains("did you mean"));
}

TEST_CASE("a parallelogram's mimic joint in the chain is followed", "[model]") {
  // The third joint's angle then counts from the level, and not from the upper arm.
  const Scratch scratch;
  const std::string plain = contentsOf(sourceFile("models/arm.urdf"));
  const auto model = urdf::parseURDF(plain);
  const std::string upper = model->getJoint("joint_3")->parent_link_name;
  const std::string level = fmt::format(
      R"(<link name="level"/><joint name="parallel" type="revolute"><parent link="{}"/><child link="level"/>)"
      R"(<origin xyz="0 0 0.305"/><axis xyz="0 1 0"/><limit lower="-1.5" upper="1.8" velocity="9" effort="0"/><mimic joint="joint_2" multiplier="-1"/></joint></robot>)",
      upper);
  scratch.write("arm.urdf", replaced(replaced(replaced(plain, R"(xyz="0 0 0.305"/>)", R"(xyz="0 0 0"/>)"),
                                              "<parent link=\"" + upper, "<parent link=\"level"),
                                     "</robot>", level));
  const auto cell = std::make_shared<Cell>(loadScene(scratch.scene("stool", "[0, -0.5, 1,", "[0, -0.5, 0.5,")));
  const Arm& arm = cell->model().arm(0);
  const Arm& serial = modelCell("stool")->model().arm(0);
  REQUIRE(arm.size() == 6);
  CHECK((arm.joints[1].lower == -1.8 && arm.joints[1].upper == 1.5));
  CHECK(isSame(arm.toolPose(arm.home), serial.toolPose(serial.home)));
  Jacobian own;
  Jacobian other;
  arm.jacobian(arm.home, own);
  serial.jacobian(serial.home, other);
  CHECK(own.col(1).isApprox(other.col(1) - other.col(2)));
  validPlan(cell, {.to = makePose({0.1, 0, 0}), .effort = 0});
}

TEST_CASE("an offset wrist and an arm on a rail are solved numerically", "[model]") {
  const Scratch scratch;
  const bool onRail = GENERATE(true, false);
  if (onRail) scratch.write("arm.urdf", armOnRail());
  const Scene scene = onRail ? loadScene(scratch.scene("stool", "[0, -0.5, 1,", "[0, 0, -0.5, 1,"))
                             : sceneWithArm(scratch, R"(xyz="0 0 0.07")", R"(xyz="0.03 0 0.07")");
  const Arm& arm = *scene.arms[0];
  requireAgreementWithKdl(arm, makePose({0, 0.536, 0}), scratch / "arm.urdf", "flange");
  REQUIRE(!makeClosedFormIk(arm));
  const NumericalIk solver(arm);
  Random random(3);
  int solved = 0;
  for (int i = 0; i < 500; ++i) {
    const Pose tool = arm.toolPose(randomJoints(arm, random));
    std::vector<InverseKinematics::Solution> solutions;
    solver.solve(tool, solutions);
    for (const auto& solution : solutions) REQUIRE(isNear(arm.toolPose(solution.q), tool, 1e-8, 1e-8));
    if (!solutions.empty()) ++solved;
  }
  CHECK(solved > 450);
}

TEST_CASE("seven joints are solved in closed form, with a spherical wrist or a spherical shoulder", "[model]") {
  // Each joint is turned a right angle from the last. The offsets leave only one end of the arm spherical.
  const auto offsets = GENERATE(values<std::array<const char*, 7>>(
      {{"0 0 0.3", "0 0 0", "0 0 0.2", "0.05 0 0.2", "0 0 0.2", "0 0 0.2", "0 0 0.1"},
       {"0 0 0.3", "0 0 0", "0 0 0.3", "0.08 0 0", "-0.08 0 0.38", "0 0 0", "0.09 0 0"}}));
  std::string urdf = R"(<robot name="seven"><link name="0"/>)";
  for (int j = 0; j < 7; ++j)
    urdf +=
        fmt::format(R"(<link name="{0}"><collision><geometry><sphere radius="0.01"/></geometry></collision></link>)"
                    R"(<joint name="{0}" type="revolute"><parent link="{1}"/><child link="{0}"/><origin xyz="{2}"/>)"
                    R"(<axis xyz="{3}"/><limit lower="-2.8" upper="2.8" velocity="1" effort="0"/></joint>)",
                    j + 1, j, offsets[j], j % 2 == 0 ? "0 0 1" : "0 1 0");
  const Scratch scratch;
  ArmDescription first{.name = "a",
                       .urdf = scratch.write("seven.urdf", urdf + "</robot>"),
                       .flange = "7",
                       .home = std::vector(7, 0.5),
                       .gripper = {.urdf = sourceFile("models/gripper.urdf"), .force = 1, .friction = 1}};
  ArmDescription second = first;
  second.base = makePose({2, 0, 0});
  const Arms arms = loadArms({first, second});
  const auto solver = makeSevenJointIk(*arms[0]);
  REQUIRE(solver);
  Random random(5);
  int solved = 0;
  for (int i = 0; i < 500; ++i) {
    const Pose tool = arms[0]->toolPose(randomJoints(*arms[0], random));
    std::vector<InverseKinematics::Solution> solutions;
    solver->solve(tool, solutions);
    for (const auto& solution : solutions)
      REQUIRE((isNear(arms[0]->toolPose(solution.q), tool, 1e-8, 1e-8) && arms[0]->withinLimits(solution.q)));
    if (!solutions.empty()) ++solved;
  }
  CHECK(solved > 450);
}

TEST_CASE("differential inverse kinematics follows a branch as the closed form does", "[model]") {
  const Arm& arm = modelCell("stool")->model().arm(0);
  Random random(4);
  for (int i = 0; i < 300; ++i) {
    const Joints q = randomJoints(arm, random);
    Joints tracked = q.array() + 0.02;
    if (!isClearOfSingularity(arm, q, 0.05)) continue;
    REQUIRE(converge(arm, arm.toolPose(q), tracked));
    REQUIRE(isSame(tracked, q));
  }
}

TEST_CASE("a straight wrist is singular", "[model]") {
  const Arm& arm = modelCell("stool")->model().arm(0);
  Joints q = arm.home;
  q[1] = 0.3;
  CHECK(isClearOfSingularity(arm, q, 0.01));
  q[4] = 0.005;
  CHECK(!isClearOfSingularity(arm, q, 0.01));
}

TEST_CASE("a mimic joint follows the gripper's joint", "[model]") {
  const Arm& arm = modelCell("stool")->model().arm(0);
  CHECK(gapOf(arm, 0.01) == Approx(0.02));
  CHECK(arm.poseInFlange(*std::ranges::find(arm.links, 1, &Link::pad), 0.01).translation().y() == Approx(-0.01));
}

TEST_CASE("a broken URDF is refused with its line", "[model]") {
  const auto [old, replacement, wanted] = GENERATE(table<std::string, std::string, std::string>(
      {{R"(<parent link="base"/>)", R"(<parent link="wrist"/>)", "closes a loop"},
       {R"(<child link="elbow"/>)", R"(<child link="elbo"/>)", "did you mean 'elbow'"},
       {R"(radius="0.04")", R"(radius="nan")", "not 1 finite number"},
       {R"(radius="0.04")", R"(radius="1e308")", "past the limit of 10000"},
       {R"(<sphere radius="0.04"/>)", R"(<mesh filename="gone.stl"/>)", "gone.stl: no such file"},
       {R"(<sphere radius="0.04"/>)", R"(<capsule radius="0.04"/>)", "cannot be read"},
       {R"(type="revolute")", R"(type="floating")", "use fixed, revolute"},
       {R"(<axis xyz="0 1 0"/>)", R"(<axis xyz="0 0 0"/>)", "axis 0 0 0"},
       {"</link>", "</lnk>", "not well-formed"}}));
  CHECK_THROWS_WITH(sceneWithArm(Scratch(), old, replacement), Contains(wanted) && Matches(".*arm.urdf:[0-9]+: .*"));
}

TEST_CASE("an arm that would leave all bounds is refused", "[model]") {
  const Scratch scratch;
  scratch.write("huge.obj", "v 0 0 0\nv 1e20 0 0\nv 0 1 0\nf 1 2 3\n");
  CHECK_THROWS_WITH(sceneWithArm(scratch, R"(<sphere radius="0.04"/>)", R"(<mesh filename="huge.obj"/>)"),
                    Contains("gets 1e+20 m from the origin"));
}

}  // namespace ompl::bimanual::test
