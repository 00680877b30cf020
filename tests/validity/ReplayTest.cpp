#include "ompl_bimanual/trajectory/Export.h"
#include "ompl_bimanual/trajectory/JerkRamps.h"
#include "ompl_bimanual/validity/replay/Curve.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

using Change = std::function<void(Scene&)>;

CellPtr frameCell(const Change& change = [](Scene&) {}) {
  Scene scene = loadScene(sourceFile("tests/formats/scene_1.yaml"));
  change(scene);
  return std::make_shared<Cell>(scene);
}

const Plan& frameFlip() {
  static const Plan plan = validPlan(frameCell(), {Pose::Identity(), placement(frameCell(), "on_front")});
  return plan;
}

Change ofArms(const std::function<void(Arm&)>& change) {
  return [change](Scene& scene) {
    for (auto& arm : scene.arms) {
      const auto changed = std::make_shared<Arm>(*arm);
      change(*changed);
      arm = changed;
    }
  };
}

}  // namespace

TEST_CASE("check and the exports judge a plan by the scene as it now is", "[replay]") {
  const auto [wanted, change] = GENERATE(
      table<std::string, Change>({{"`speed_scale` of 0.9", [](Scene& scene) { scene.settings.speedScale = 0.9; }},
                                  {"limit of acceleration", ofArms([](Arm& arm) { arm.joints[1].acceleration = 0.5; })},
                                  {"limit of jerk", ofArms([](Arm& arm) { arm.joints[1].jerk = 5; })},
                                  {"gripper is faster", ofArms([](Arm& arm) { arm.gripVelocity /= 2; })},
                                  {"no_rest", [](Scene& scene) { scene.object.noRest.emplace_back(Vector3::UnitX()); }},
                                  {"no_touch", [](Scene& scene) { scene.object.noTouch = {Shape::box({1, 1, 1})}; }}}));
  const CellPtr cell = frameCell(change);
  CHECK_THAT(checkPlan(*cell, frameFlip()).value_or(""), Contains(wanted));
  CHECK_THROWS_AS(exportCsv(*cell, frameFlip(), Scratch() / "plan.csv"), InvalidPlan);
}

TEST_CASE("no export is written for a scene with guesses", "[replay]") {
  const CellPtr cell = frameCell([](Scene& scene) { scene.guessed = {"the grip force"}; });
  CHECK(checkPlan(*cell, frameFlip()) == std::nullopt);
  CHECK_THROWS_WITH(exportRos2(*cell, frameFlip(), Scratch() / "steps.json"), Contains("the grip force"));
}

TEST_CASE("a grip that bears the weight at rest may lose it on the way up", "[replay]") {
  const CellPtr cell = frameCell();
  const Plan lifting = validPlan(cell, {.to = makePose({0, 0, 0.2}), .toHeld = true});
  const double weights = leastCarry(*cell, lifting).value().weights;
  const auto faultWith = [&](double share, const Plan& plan) {
    return checkPlan(*frameCell([&](Scene& scene) { scene.object.mass *= share * weights; }), plan).value_or("");
  };
  CHECK_THAT(faultWith(1.1, lifting), Contains("cannot carry") || Contains("cannot drag"));
  CHECK_THAT(faultWith(0.98, lifting), Contains("through this acceleration"));
  Plan gentle = lifting;
  for (Segment& segment : gentle.segments) slowDown(segment.waypoints, 10);
  CHECK(faultWith(0.98, gentle).empty());
}

TEST_CASE("a plan is refused without what it was made with, by any name", "[replay]") {
  const Additions added{{{"crate", boxMesh({0.1, 0.2, 0.1}, makePose({0.7, 0, 0.05}))}},
                        {{"stack", {0.1, 0.2, 0.1}, makePose({-0.6, 0.1, 0.05})}}};
  const CellPtr bare = frameCell();
  const Scratch scratch;
  savePlan(validPlan(bare->withAdditions(added), {Pose::Identity(), placement(bare, "turned")}), scratch / "plan");
  const Plan plan = loadPlan(scratch / "plan");
  CHECK_THAT(checkPlan(*bare, plan).value_or(""), Contains("obstacle 'crate'"));
  CHECK_THAT(checkPlan(*bare->withObstacles(added.obstacles), plan).value_or(""), Contains("support 'stack'"));
  const auto withStackAt = [&](double x) {
    return frameCell([&](Scene& scene) {
      scene.obstacles.push_back({"box", added.obstacles[0].shape});
      scene.supports.push_back({"pile", {0.2, 0.1, 0.1}, makePose({x, 0.1, 0.05}, {0, 0, 1.570796})});
    });
  };
  CHECK(checkPlan(*withStackAt(-0.6), plan) == std::nullopt);
  CHECK_THAT(checkPlan(*withStackAt(-0.601), plan).value_or(""), Contains("'stack'"));
}

TEST_CASE("a curve meets the rates at both of its waypoints", "[replay]") {
  Random random(1);
  const auto draw = [&] {
    const auto six = [&]() -> Joints { return Joints::NullaryExpr(6, [&] { return random.uniform(-1, 1); }); };
    return std::array{six(), six()};
  };
  const Waypoint from{1, {Pose::Identity(), draw()}, draw(), draw()};
  const Waypoint to{1.3, {Pose::Identity(), draw()}, draw(), draw()};
  for (const Curve::Degree degree : {Curve::Degree::Cubic, Curve::Degree::Quintic}) {
    const Curve curve(from, to, degree);
    for (const Waypoint& end : {from, to}) {
      CHECK(curve.derivative(0, end.time - 1).isApprox(joined(end.configuration.arms)));
      CHECK(curve.derivative(1, end.time - 1).isApprox(joined(end.velocities)));
      CHECK(curve.derivative(2, end.time - 1).isApprox(joined(end.accelerations)) ==
            (degree == Curve::Degree::Quintic));
    }
    CHECK(curve.derivative(3, 0.1).isApprox((curve.derivative(2, 0.1001) - curve.derivative(2, 0.0999)) / 2e-4, 1e-5));
  }
}

TEST_CASE("jaws hold a wall of no thickness, for the planner and for check alike", "[replay]") {
  const CellPtr cell = frameCell([](Scene& scene) {
    Mesh tote = *boxMesh({0.3, 0.3, 0.2}).mesh;
    std::erase_if(tote.triangles, [&](const auto& corners) {
      return std::ranges::all_of(corners, [&](int corner) { return tote.vertices[corner].z() > 0; });
    });
    scene.object.boxes.clear();
    scene.object.mesh = Shape::fromMesh(std::make_shared<Mesh>(tote), makePose({0, 0, 0.1}));
    scene.settings.graspSpacing = 0.1;
  });
  validPlan(cell, {Pose::Identity(), makePose({0.1, 0.03, 0}, {0, 0, GENERATE(0.1, 0.7)})});
}

}  // namespace ompl::bimanual::test
