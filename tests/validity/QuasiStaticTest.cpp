#include "ompl_bimanual/validity/equilibrium/QuasiStaticCheck.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("two grippers carry what their friction bears, and drag what it can pull", "[validity]") {
  //   left ==|‾‾‾‾‾‾‾|== right     A flat bar, pinched across its two ends, level with its centre of
  //          |_______|             mass. Four pads press with 100 N and rub with 0.5, which bears 200 N.
  const auto [newtons, friction, carries, drags] = GENERATE(table<double, double, bool, bool>(
      {{190, 0.3, true, true}, {210, 0.3, false, true}, {600, 0.1, false, true}, {900, 0.9, false, false}}));
  Scene scene = modelScene("stool");
  scene.supports[0].friction = friction;
  scene.object.boxes = {Shape::box({0.06, 0.4, 0.04}, makePose({0, 0, 0.02}))};
  scene.object.com = Vector3(0, 0, 0.02);
  scene.object.mass = newtons / 9.81;
  scene.placements.clear();
  const Cell cell(scene);
  const CellModel& model = cell.model();
  std::array<Grasp, 2> grasps;
  for (int a = 0; a < 2; ++a) {
    // It approaches along y, and closes along x.
    const double side = a == 0 ? 1 : -1;
    Matrix3 axes;
    axes << Vector3::UnitX().cross(-side * Vector3::UnitY()), Vector3::UnitX(), -side * Vector3::UnitY();
    grasps[a] = model.grasping.gripper(a).holding(poseOf(axes, {0, side * 0.17, 0.02}), 0.03).value();
  }
  const Pose from = Pose::Identity();
  const Pose to = makePose({0, 0.01, 0});
  QuasiStaticCheck statics(model, grasps[0], grasps[1], 1);
  CHECK(statics.carries(from) == carries);
  CHECK(statics.moves(from, to) == drags);
  CHECK(statics.moves(shifted(from, {0, 0, 0.1}), shifted(to, {0, 0, 0.1})) == carries);
  // The planners' reserve of a tenth is more than even the lightest leaves.
  CHECK(!QuasiStaticCheck(model, grasps[0], grasps[1]).carries(from));
}

}  // namespace ompl::bimanual::test
