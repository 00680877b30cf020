#include <fmt/format.h>

#include "ompl_bimanual/model/robot/Dynamics.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

/// The small bridge of the format's sample, between two arms whose second joints have this effort.
Scene bridgeScene(const Scratch& scratch, double effort, const std::string& robot = "plain") {
  Scene scene = loadScene(sourceFile("tests/formats/scene_1.yaml"));
  const GripperDescription gripper{.urdf = sourceFile("models/gripper.urdf"), .force = 100, .friction = 0.5};
  std::array<ArmDescription, 2> arms;
  for (int a = 0; a < 2; ++a) {
    arms[a] = {a == 0 ? "left" : "right", sourceFile("models/arm.urdf"),
               makePose({0, 0.5 - a, 0}), "flange",
               {0, -0.5, 1, 0, 0.6, 0},   gripper};
    arms[a].limits = {{.joint = "joint_2", .effort = effort}};
  }
  if (robot == "rail") {
    arms[0].urdf = scratch.write("rail.urdf", armOnRail());
    arms[0].home.insert(arms[0].home.begin(), 0.1);
  }
  if (robot == "payload") arms[1].payload = 1.6;
  scene.arms = loadArms(arms);
  scene.object.mass = 0.2;
  scene.settings.graspSpacing = 0.1;
  return scene;
}

}  // namespace

TEST_CASE("a line is not valid if an arm could not hold itself up on the way", "[validity]") {
  const Scratch scratch;
  const Cell cell(bridgeScene(scratch, 36));
  const CellModel& model = cell.model();
  // The left arm, turned away from the table, leans forwards while it unfolds and folds again the other way.
  Configuration from = cell.home(Pose::Identity());
  Configuration to = from;
  from.arms[0] << 1.6, 1.2, -0.9, 0, 0, 0;
  to.arms[0] << 1.6, 1.2, 1.6, 0, 0, 0;
  const auto weightAt = [&](double s) { return std::abs(restingEfforts(model.arm(0), blend(from, to, s).arms[0])[1]); };
  REQUIRE(std::max(weightAt(0), weightAt(1)) < 0.9 * 36);
  REQUIRE(weightAt(0.5) > 36);
  REQUIRE(model.checker().isFree(from, to, {}));

  CHECK(model.validator.statesAreValid(std::array{from, to}, {}));
  CHECK(!model.validator.isValid(from, to, {}));
  CHECK(!model.validator.isValid(from, to, Scope::oneArm(0, true)));
  CHECK(model.validator.isValid(from, to, Scope::oneArm(1, true)));
  CHECK(model.validator.whichAreValid(std::array{Line{&from}, Line{&from, &to}, Line{&to}}, {}) == 0b101);
}

TEST_CASE("the user's hooks are asked about whole states, and only in the cell that has them", "[validity]") {
  const CellPtr plain = modelCell("stool");
  const Configuration from = plain->home(Pose::Identity());
  Configuration to = from;
  to.arms[0][5] = 1;
  const auto isOutside = [](const Configuration& state) { return std::abs(state.arms[0][5] - 0.5) > 0.02; };
  const CellPtr hooked = withHooks(plain, {isOutside});
  const Validator& validator = hooked->model().validator;

  CHECK(plain->model().validator.isValid(from, to, {}));
  CHECK(validator.statesAreValid(std::array{from, to}, {}));
  CHECK(!validator.isValid(from, to, {}));
  CHECK(validator.isValid(from, to, Scope::oneArm(0, true)));
  const CellPtr twice = withHooks(hooked, {[](const Configuration& state) { return state.arms[0][5] < 0.9; }});
  CHECK(twice->model().validator.whichStatesAreValid(std::array{from, blend(from, to, 0.5), to}, {}) == 0b001);
  to.arms[0][5] = 7;
  CHECK(!plain->model().validator.isValid(to));
}

TEST_CASE("every plan and certificate that is returned passes check", "[validity]") {
  const std::uint32_t seed = GENERATE(range(0U, 6U));
  Random random(seed);
  const Scratch scratch;
  const std::string robot = std::array{"plain", "payload", "rail"}[seed % 3];
  const std::string body = std::array{"boxes", "mesh", "open mesh"}[seed / 2];
  const double effort = seed % 2 == 0 ? random.uniform(35, 42) : random.uniform(42, 300);
  INFO(fmt::format("seed {}: {}, {}, an effort of {}", seed, robot, body, effort));

  Scene scene = bridgeScene(scratch, effort, robot);
  if (body != "boxes") {
    const auto mesh = std::make_shared<Mesh>(surfaceOf(scene.object.boxes));
    if (body == "open mesh") mesh->triangles.erase(mesh->triangles.begin(), mesh->triangles.begin() + 2);
    scene.object.mesh = Shape::fromMesh(mesh);
    scene.object.boxes.clear();
  }
  scene.settings.tolerance = random.uniform(0, 0.006);
  scene.settings.lift = seed % 4 == 1 ? 0.02 : 0;
  scene.settings.oneArmRegrasp = random.below(2) == 0;
  scene.settings.speedScale = random.uniform(0.5, 1);
  scene.settings.gridStep = 0.3;
  scene.settings.gridAngles = 4;
  const auto cell = std::make_shared<Cell>(scene);
  const WorkOptions work{.seed = seed, .timeLimit = 1e4};

  const Pose from = makePose({random.uniform(-0.1, 0.1), 0, 0}, {0, 0, random.uniform(-0.3, 0.3)});
  const Query query{.from = from, .to = placement(cell, "on_front"), .effort = seed % 2 == 0 ? 0.0 : 1.0};
  validPlan(cell, query, {}, work);
  // A certificate takes longer, so only one cell with weak arms and one with strong ones get it.
  if (robot != "plain") return;
  const Certificate certificate = certify(cell, work);
  CHECK(certificate.coverage() > 0);
  CHECK(checkCertificate(*cell, certificate, work) == std::nullopt);
  validPlan(cell, query, certificate, work);
}

}  // namespace ompl::bimanual::test
