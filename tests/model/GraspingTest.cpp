#include <glpk.h>

#include "ompl_bimanual/model/tools/Jaws.h"
#include "ompl_bimanual/motion/holds/HoldsAtPose.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

/// The largest multiple of `target` that the wrenches reach, by GLPK.
double reachByGlpk(const std::vector<std::pair<Vector6, int>>& wrenches, const Vector6& target) {
  const std::unique_ptr<glp_prob, void (*)(glp_prob*)> problem(glp_create_prob(), glp_delete_prob);
  glp_prob* lp = problem.get();
  glp_add_rows(lp, 10);
  for (int row = 1; row <= 10; ++row) glp_set_row_bnds(lp, row, row <= 6 ? GLP_FX : GLP_UP, 0, row <= 6 ? 0 : 1);
  const auto add = [&](const Vector6& w, int group) {
    const int column = glp_add_cols(lp, 1);
    glp_set_col_bnds(lp, column, GLP_DB, 0, 1e3);
    glp_set_mat_col(lp, column, group < 0 ? 6 : 7, std::array{0, 1, 2, 3, 4, 5, 6, 7 + group}.data(),
                    std::array{0.0, w[0], w[1], w[2], w[3], w[4], w[5], 1.0}.data());
    return column;
  };
  for (const auto& [wrench, group] : wrenches) add(wrench, group);
  glp_set_obj_coef(lp, add(-target, -1), -1);
  glp_term_out(GLP_OFF);
  glp_simplex(lp, nullptr);
  return -glp_get_obj_val(lp);
}

/// Pads 20 mm square on a part 20 mm thick, closing along the object's x.
Grasp pinchAt(const Vector3& where) {
  Grasp grasp{makePose(where, {0, 0, kPi / 2}), 0, 0, {}};
  const Bounds pads{grasp.tool, Vector3::Constant(0.01)};
  grasp.contacts = {{{pads.corner(0), pads.corner(1), pads.corner(4), pads.corner(5)},
                     {pads.corner(2), pads.corner(3), pads.corner(6), pads.corner(7)}}};
  return grasp;
}

const GripperDescription& plainGripper() { return modelCell("stool")->model().arm(0).gripper; }  // 100 N, friction 0.5

bool holdsWeight(double weight, const Vector3& com, std::span<const Foot> feet = {}) {
  return Equilibrium({com, weight, {&plainGripper(), &plainGripper()}}, pinchAt({0, -0.3, 0}), pinchAt({0, 0.3, 0}))
      .holds(Vector3::UnitZ(), feet);
}

}  // namespace

TEST_CASE("the wrench program agrees with GLPK", "[model]") {
  Random random(1);
  const auto draw = [&] {
    return Vector6(Vector6::NullaryExpr([&] { return random.below(4) == 0 ? 0 : random.uniform(-1, 1); }));
  };
  int bounded = 0;
  for (int trial = 0; trial < 300; ++trial) {
    WrenchProgram program;
    std::vector<std::pair<Vector6, int>> wrenches;
    for (int i = 0; i < 20 + trial / 3; ++i) {
      const auto& [wrench, group] = wrenches.emplace_back(draw(), i < trial % 4 ? WrenchProgram::kUnlimited : i % 4);
      program.add(wrench, group);
    }
    const Vector6 target = draw();
    const double most = reachByGlpk(wrenches, target);
    if (most < 1e-3 || most > 100) continue;
    ++bounded;
    REQUIRE(program.reaches(0.999 * most * target));
    REQUIRE(!program.reaches(1.001 * most * target));
  }
  CHECK(bounded > 250);
}

TEST_CASE("grippers that are a hair out of line need the force of those in line", "[model]") {
  Random random(2);
  const Load load{{0.05, 0, 0.1}, 10, {&plainGripper(), &plainGripper()}};
  Equilibrium inLine(load, pinchAt({0, -0.3, 0}), pinchAt({0, 0.3, 0}));
  for (int trial = 0; trial < 3000; ++trial) {
    const double hair = std::pow(10, random.uniform(-9, -3.5));
    const auto noise = [&] { return Vector3(Vector3::NullaryExpr([&] { return random.uniform(-hair, hair); })); };
    const Pose stray = makePose(0.1 * noise(), noise());
    Grasp second = pinchAt({0, 0.3, 0});
    second.tool = stray * second.tool;
    for (auto& pad : second.contacts)
      for (Vector3& corner : pad) corner = stray * corner;
    Vector6 weight = Vector6::Zero();
    weight.head<3>() = 10 * (trial % 2 == 0 ? Vector3(Vector3::Unit(trial % 3)) : Vector3(noise().normalized()));
    REQUIRE(Equilibrium(load, pinchAt({0, -0.3, 0}), second).demand(weight).share ==
            Approx(inLine.demand(weight).share).epsilon(0.01));
  }
}

TEST_CASE("four fingers carry four times their friction", "[model]") {
  CHECK(holdsWeight(199, Vector3::Zero()));
  CHECK(!holdsWeight(201, Vector3::Zero()));
}

TEST_CASE("a weight off the line between the grippers twists out of them", "[model]") {
  CHECK(holdsWeight(10, {0.3, 0, 0}));
  CHECK(!holdsWeight(25, {0.3, 0, 0}));  // 7.5 N m, where the pads have 4 x 100 N x (10 mm + 0.5 x 10 mm) = 6
  const std::array ups{Vector3(Vector3::UnitZ())};
  const auto may = [&](double weight) {
    return mayCarry({{0.3, 0, 0}, weight, {&plainGripper(), &plainGripper()}}, pinchAt({0, -0.3, 0}),
                    pinchAt({0, 0.3, 0}), ups);
  };
  CHECK(may(19.9));
  CHECK(!may(20.1));
}

TEST_CASE("what is too heavy to lift can be dragged, or tipped over an edge", "[model]") {
  std::vector<Foot> feet;
  for (const double x : {-0.4, 0.4})
    for (const double y : {-0.4, 0.4}) feet.push_back({{x, y, 0}, Vector3::UnitY(), 0.3});
  // The fingers have 200 N of friction. Pulling best at an angle, that drags up to 200 sqrt(1 + 0.09) / 0.3 = 696 N.
  CHECK(holdsWeight(660, Vector3::Zero(), feet));
  CHECK(!holdsWeight(700, Vector3::Zero(), feet));
  // A lever of 0.4 m against one of 0.1 m.
  const std::array edge{Foot{{0.4, -0.2, 0}, Vector3::Zero(), 0}, Foot{{0.4, 0.2, 0}, Vector3::Zero(), 0}};
  CHECK(holdsWeight(790, {0.3, 0, 0}, edge));
  CHECK(!holdsWeight(870, {0.3, 0, 0}, edge));
}

TEST_CASE("every grasp pinches the object and is otherwise clear of it, by FCL", "[model]") {
  Scene scene = modelScene("stool");
  if (GENERATE(false, true)) {
    scene.object.mesh = Shape::fromMesh(std::make_shared<Mesh>(surfaceOf(scene.object.boxes)));
    scene.object.boxes.clear();
  }
  scene.object.noTouch = {Shape::box({0.4, 0.4, 0.02}, makePose({0, 0, 0.44}))};
  const Cell cell(scene);
  const CellModel& model = cell.model();
  const std::vector<Grasp>& grasps = (*model.grasping.grasps())[0];
  REQUIRE(grasps.size() > 200);
  CHECK(countClasses(grasps) >= 16);
  for (const Grasp& grasp : grasps) {
    Configuration state = model.home(model.arm(0).toolPose(model.arm(0).home) * grasp.tool.inverse());
    state.grippers[0] = grasp.grip;
    REQUIRE(model.exact().pinches(state, 0));
    REQUIRE_THAT(model.exact().collision(state, Scope::oneArm(0, true)),
                 !Contains("finger hits") && !Contains("palm hits"));
    for (const Vector3& corner : grasp.contacts[0]) {
      REQUIRE(corner.z() < 0.43);
      REQUIRE(distanceToSurface(*model.object.surface, corner) < 1.5e-3);
    }
  }
}

TEST_CASE("no grasp hangs on the edge of a pad", "[model]") {
  // The chair's back rails end at its legs, which are thicker: a pad at the end of a rail borders a leg.
  const CellModel& model = modelCell("chair")->model();
  Random random(1);
  for (const Grasp& grasp : (*model.grasping.grasps())[0]) {
    Configuration state = model.home(Pose::Identity());
    state.arms[0] = randomJoints(model.arm(0), random);
    state.grippers[0] = grasp.grip;
    const Pose strayed =
        makePose({random.uniform(-kSlipMetres, kSlipMetres), 0, random.uniform(-kSlipMetres, kSlipMetres)});
    state.object = model.arm(0).toolPose(state.arms[0]) * strayed * grasp.tool.inverse();
    REQUIRE(model.exact().pinches(state, 0));
    REQUIRE((grasp.contacts[0][0] - grasp.contacts[0][1]).norm() > 1e-3);
  }
}

TEST_CASE("listed grasps replace ours, and those that do not fit are dropped", "[model]") {
  Scene scene = modelScene("stool");
  const Pose onLeg = makePose({0.154, 0.154, 0.3}, {0, -kPi / 2, 0});
  scene.object.grasps = {makePose({0, 0, 1}), onLeg};
  const Cell cell(scene);
  const std::vector<Grasp>& grasps = (*cell.model().grasping.grasps())[1];
  REQUIRE(grasps.size() == 1);
  CHECK(isSame(grasps[0].tool, onLeg));
  CHECK(gapOf(cell.model().arm(1), grasps[0].grip) == Approx(0.032).margin(1e-3));
}

TEST_CASE("the even load bears only what the linear program does, and most of that", "[model]") {
  const CellModel& cell = modelCell("stool")->model();
  const GraspSet& grasps = *cell.grasping.grasps();
  Random random(5);
  int borne = 0;
  int shown = 0;
  for (int round = 0; round < 2000; ++round) {
    Equilibrium equilibrium(cell.object.load, grasps[0][random.below(grasps[0].size())],
                            grasps[1][random.below(grasps[1].size())]);
    Vector6 wrench = random.uniform(0, 80) * Vector6::NullaryExpr([&] { return random.uniform(-1, 1); });
    wrench.tail<3>() *= 0.03;
    const double share = equilibrium.demand(wrench).share;
    borne += share <= 0.9 ? 1 : 0;
    if (!equilibrium.surelyBears(wrench, 0.9)) continue;
    ++shown;
    REQUIRE(share <= 0.9);
  }
  CHECK(2 * shown > borne);
}

}  // namespace ompl::bimanual::test
