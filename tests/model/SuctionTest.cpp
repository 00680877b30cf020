#include "ompl_bimanual/validity/equilibrium/Equilibrium.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

const GripperDescription& cups() {
  return modelCell("carton")->model().arm(0).gripper;
}  // 120 N, friction 0.6, 100 by 70 mm

/// The most that one tool bears of a weight at `com`. It is at the origin, and points along z.
double mostWeight(const Vector3& com, const Vector3& up) {
  const Grasp grasp{Pose::Identity(),
                    1,
                    0,
                    {{{Vector3::Zero(), Vector3::Zero(), Vector3::Zero(), Vector3::Zero()},
                      {Vector3::Zero(), Vector3::Zero(), Vector3::Zero(), Vector3::Zero()}}}};
  return 1 / Equilibrium({com, 1, {&cups(), &cups()}}, grasp, grasp, 0)
                 .demand((Vector6() << up, Vector3::Zero()).finished())
                 .share;
}

const std::vector<Grasp>& graspsOf(const Cell& cell) { return (*cell.model().grasping.grasps())[0]; }

}  // namespace

TEST_CASE("a cup's pull, shear and peeling are those of the closed forms", "[model]") {
  const auto isAbout = [](double value, double expected) { return std::abs(value - expected) < 0.01 * expected; };
  CHECK(isAbout(mostWeight({0, 0, 0.1}, -Vector3::UnitZ()), 120));
  CHECK(isAbout(mostWeight(Vector3::Zero(), Vector3::UnitX()), 0.6 * 120));
  // About the far edge: 120 N at 50 mm, against the weight at 250 mm.
  CHECK(isAbout(mostWeight({0.2, 0, 0}, -Vector3::UnitZ()), 120 * 0.05 / 0.25));
}

TEST_CASE("cups lie wholly on a face, point into it, and keep out of no_touch", "[model]") {
  Scene scene = modelScene("carton");
  const Vector3 half = scene.object.boxes[0].size / 2;
  if (GENERATE(false, true)) {
    scene.object.mesh = boxMesh(2 * half);
    scene.object.boxes.clear();
  }
  scene.object.noTouch = {Shape::box({0.05, 0.4, 0.01}, makePose({0, 0, half.z()}))};
  const Cell cell(scene);
  CHECK(graspsOf(cell).size() > 100);
  for (const Grasp& grasp : graspsOf(cell)) {
    REQUIRE(grasp.tool.linear().col(2).dot(grasp.tool.translation()) < 0);
    Eigen::AlignedBox3d face;
    for (const double x : {-0.05, 0.05})
      for (const double y : {-0.035, 0.035}) face.extend(grasp.tool * Vector3(x, y, 0));
    REQUIRE(std::abs((face.max().cwiseMax(-face.min()) - half).maxCoeff()) < 1e-9);
    const bool isOnSeam = face.min().z() > half.z() - 1e-9 && face.min().x() < 0.025 && face.max().x() > -0.025;
    REQUIRE(!isOnSeam);
  }
}

TEST_CASE("a narrow slot in a face lets no cup seal over it", "[model]") {
  Scene scene = modelScene("carton");
  scene.object.boxes = {Shape::box({0.058, 0.1, 0.02}, makePose({-0.031, 0, 0})),
                        Shape::box({0.06, 0.1, 0.02}, makePose({0.03, 0, 0}))};
  const Cell cell(scene);
  CHECK(graspsOf(cell).empty());
  CHECK_THAT(cell.model().grasping.gripper(0).whyNoGrasps(),
             Contains("face is 100 by 70 mm") && Contains("spans 100 by 60"));
}

TEST_CASE("a suction tool's face is derived from its cups, and its keys are checked", "[model]") {
  const Scratch scratch;
  const Scene derived =
      loadScene(scratch.scene("carton", "      tcp: {xyz: [0, 0, 0.09]}\n      pad: [0.1, 0.07]\n", ""));
  CHECK(isSame(derived.arms[0]->tool, modelCell("carton")->model().arm(0).tool));
  CHECK((Vector2(derived.arms[0]->gripper.pad.data()) - Vector2(0.1, 0.07)).norm() < 1e-9);
  CHECK_THROWS_WITH(loadScene(scratch.scene("carton", "[foam]", "[fome]")), Contains("no link 'fome'"));
  CHECK_THROWS_WITH(loadScene(scratch.scene("carton", "kind: suction", "kind: jaws")), Contains("kind: suction"));
  CHECK_THROWS_WITH(loadScene(scratch.scene("carton", "force: 120", "force: 120\n      stroke: 0.1")),
                    Contains("has no `joint`"));
  CHECK_THROWS_WITH(loadScene(scratch.scene("carton", "[0, 0, 0.09]", "[0, 0, 0.08]")), Contains("10.0 mm past it"));
}

}  // namespace ompl::bimanual::test
