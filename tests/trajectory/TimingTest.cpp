#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/holds/ObjectPath.h"
#include "ompl_bimanual/trajectory/Export.h"
#include "ompl_bimanual/trajectory/Quintic.h"
#include "ompl_bimanual/trajectory/Sag.h"
#include "ompl_bimanual/trajectory/Timing.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

CellPtr smallCell(const std::function<void(Scene&)>& change) {
  Scene scene = loadScene(sourceFile("tests/formats/scene_1.yaml"));
  change(scene);
  return std::make_shared<Cell>(scene);
}

void limitAccelerations(Scene& scene, double limit) {
  for (auto& arm : scene.arms) {
    auto changed = std::make_shared<Arm>(*arm);
    for (Joint& joint : changed->joints) std::tie(joint.acceleration, joint.effort) = std::pair(limit, INFINITY);
    changed->limitsEffort = false;
    arm = changed;
  }
}

Plan flipIn(const CellPtr& cell) {
  const Answer answer = solve(cell, {placement(cell, "upright"), placement(cell, "on_front")});
  REQUIRE(answer.reason.empty());
  return answer.plan;
}

/// The most of the grip force that the object needs in the air, by Newton and Euler on differences of the arms' poses.
double greatestGripShare(const CellModel& cell, const Segment& transfer) {
  const auto& waypoints = transfer.waypoints;
  const ClosedChain chain = requireChain(cell, waypoints[0].configuration);
  Equilibrium equilibrium(cell.object.load, chain.grasp(0), chain.grasp(1));
  const Matrix3 inertia = inertiaOf(cell.scene.object, cell.object.load.com);
  double greatest = 0;
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    if (cell.object.hull.lowest(waypoints[i].configuration.object) < 2 * kRestingTolerance) continue;
    const Quintic curve(waypoints[i - 1], waypoints[i]);
    const double half = (waypoints[i].time - waypoints[i - 1].time) / 2;
    const auto massFrame = [&](double t) {
      const Pose object =
          cell.arm(0).toolPose(parted(cell.robot, curve.position(t))[0]) * chain.grasp(0).tool.inverse();
      return poseOf(object.linear(), object * cell.object.load.com);
    };
    const Pose middle = massFrame(half);
    const Pose before = relative(middle, massFrame(0));
    const Pose after = relative(middle, massFrame(2 * half));
    const Vector3 spin = (rotationVector(after.linear()) - rotationVector(before.linear())) / (2 * half);
    const Vector3 spinUp = (rotationVector(after.linear()) + rotationVector(before.linear())) / (half * half);
    const Vector3 acceleration = (after.translation() + before.translation()) / (half * half);
    Vector6 wrench;
    wrench << cell.scene.object.mass * (acceleration + kGravity * middle.linear().row(2).transpose()),
        inertia * spinUp + spin.cross(inertia * spin);
    greatest = std::max(greatest, equilibrium.demand(wrench).share);
  }
  return greatest;
}

}  // namespace

TEST_CASE("one joint's move takes the time of the trapezoid, and 4 ms for its ramps", "[trajectory]") {
  const double distance = GENERATE(0.1, 2.8);
  const double scale = GENERATE(1.0, 0.25);
  constexpr double kAcceleration = 8;
  const CellPtr cell = smallCell([&](Scene& scene) {
    limitAccelerations(scene, kAcceleration);
    scene.settings.speedScale = scale;
  });
  const Configuration from = cell->home(Pose::Identity());
  Configuration to = from;
  to.arms[1][0] += distance;
  const double speed = cell->model().arm(1).joints[0].velocity;
  const double least = distance > speed * speed / kAcceleration ? distance / speed + speed / kAcceleration
                                                                : 2 * std::sqrt(distance / kAcceleration);
  CHECK(planAlong(cell->model(), {from, to}).duration() == Approx((least + 0.004) / scale).epsilon(0.002));
}

TEST_CASE("an arm that keeps its grasp stands quite still, though its two solutions differ by a hair", "[trajectory]") {
  const CellPtr cell = smallCell([](Scene&) {});
  Configuration from = cell->grasp(placement(cell, "upright")).value();
  const Configuration home = cell->home(from.object);
  std::tie(from.arms[1], from.grippers[1]) = std::pair(home.arms[1], home.grippers[1]);
  Configuration to = from;
  to.arms[0].array() += 1e-7;
  to.arms[1][0] += 0.1;
  const Plan plan = planAlong(cell->model(), {from, to});
  REQUIRE(plan.segments.at(0).waypoints.size() > 2);
  for (const Waypoint& waypoint : plan.segments[0].waypoints)
    CHECK((waypoint.configuration.arms[0] - from.arms[0]).isZero(1e-12));
}

TEST_CASE("a plan keeps its joints' limits between waypoints, and reaches one", "[trajectory]") {
  const CellPtr cell = smallCell([](Scene& scene) { limitAccelerations(scene, 3); });
  const JointBounds bounds(cell->model());
  double hardest = 0;
  for (const Segment& segment : flipIn(cell).segments) {
    for (std::size_t i = 1; i < segment.waypoints.size(); ++i) {
      const Quintic curve(segment.waypoints[i - 1], segment.waypoints[i]);
      for (const double share : {0.0, 0.3, 0.7, 1.0}) {
        const double t = share * (segment.waypoints[i].time - segment.waypoints[i - 1].time);
        REQUIRE(curve.velocity(t).cwiseAbs().cwiseQuotient(bounds.velocity).maxCoeff() <= 1 + 1e-4);
        hardest = std::max(hardest, curve.acceleration(t).cwiseAbs().maxCoeff());
      }
    }
  }
  CHECK(hardest == Approx(3).epsilon(1e-4));
}

TEST_CASE("some limit binds at nearly every moment of a transfer", "[trajectory]") {
  const CellPtr cell = smallCell([](Scene& scene) {
    limitAccelerations(scene, 3);
    scene.object.mass = 1e-3;
  });
  const CellModel& model = cell->model();
  const JointBounds bounds(model);
  const Configuration held = cell->grasp(placement(cell, "upright")).value();
  const ClosedChain chain = requireChain(model, held);
  Random random(1);
  const auto within = [&](double most) -> Vector3 {
    return Vector3::NullaryExpr([&] { return random.uniform(-most, most); });
  };
  int timed = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const Pose to = turned(shifted(held.object, within(0.06) + Vector3(0, 0, 0.14)), within(0.25));
    const auto path = chain.follow(held, straightPath(model, held.object, to), nullptr);
    if (!path) continue;
    ++timed;
    const std::vector<Waypoint> waypoints = planAlong(model, *path).segments.at(0).waypoints;
    double bound = 0;
    for (std::size_t i = 1; i < waypoints.size(); ++i)
      if (Quintic(waypoints[i - 1], waypoints[i]).haste(bounds) > 0.97)
        bound += waypoints[i].time - waypoints[i - 1].time;
    CHECK(bound > 0.9 * waypoints.back().time);
  }
  CHECK(timed >= 10);
}

TEST_CASE("arms that could fling the object away move it only as fast as the grasps hold", "[trajectory]") {
  const auto withMass = [](double mass) {
    return smallCell([&](Scene& scene) {
      limitAccelerations(scene, 300);
      scene.object.mass = mass;
    });
  };
  const CellPtr heavy = withMass(3);
  const Configuration held = heavy->grasp(placement(heavy, "upright")).value();
  const Waypoints path =
      requireChain(heavy->model(), held)
          .follow(held, straightPath(heavy->model(), held.object, shifted(held.object, {0, 0, 0.08})), nullptr)
          .value();
  const double share = greatestGripShare(heavy->model(), planAlong(heavy->model(), path).segments.at(0));
  CHECK(share > 0.85);
  CHECK(share <= 1);
  const Plan heedless = planAlong(withMass(1e-3)->model(), path);
  CHECK(greatestGripShare(heavy->model(), heedless.segments.at(0)) > 1.2);
}

TEST_CASE("a scene and a plan of format 1 open with all that bears on timing", "[trajectory]") {
  const Cell cell(loadScene(sourceFile("tests/formats/scene_1_timed.yaml")));
  CHECK(cell.model().arm(1).joints[0].acceleration == 1.5);
  CHECK(cell.scene().object.inertia.value()(1, 0) == 0.001);
  CHECK(cell.scene().settings.speedScale == 0.5);

  const fs::path sample = sourceFile("tests/formats/plan_1_timed.json");
  const Plan plan = loadPlan(sample);
  const Json file = readJson(sample);
  const Json& written = file["segments"][0]["waypoints"][2];
  CHECK(plan.segments[0].waypoints[2].velocities[1][4] == written["velocities"][1][4]);
  CHECK(plan.segments[0].waypoints[2].accelerations[0][0] == Approx(1.5 * 0.5 * 0.5));
  CHECK(checkPlan(cell, plan) == std::nullopt);
  CHECK_NOTHROW(exportCsv(cell, plan, Scratch() / "plan.csv"));
}

TEST_CASE("no link moves farther than the bound that sets the steps of a blend", "[trajectory]") {
  const CellModel& cell = modelCell("stool")->model();
  const Arm& arm = cell.arm(0);
  const ArmBodies& bodies = cell.robot.bodies[0];
  const Joints levers = JointBounds(cell).lever.head(arm.size());
  Random random(1);
  const auto within = [&](double most) -> Joints {
    return Joints::NullaryExpr(arm.size(), [&] { return random.uniform(-most, most); });
  };
  double tightest = 0;
  double greatestSaving = 0;
  for (int trial = 0; trial < 500; ++trial) {
    const Joints q = randomJoints(arm, random);
    const Joints away = within(random.uniform(0, 0.2));
    const Joints step = within(0.01);
    const int level = static_cast<int>(random.below(ArmBodies::kLevels + 1));
    const double bound = mostMoved(bodies, levers, q, bodies.gripAt(level), away.cwiseAbs(), step);
    FramePoses before;
    FramePoses after;
    arm.poseFrames(q + away, before);
    arm.poseFrames(q + away + step, after);
    for (int i = 1; i < arm.armFrames; ++i) {
      const Bounds& box = (i == arm.flangeFrame ? bodies.handAt(level).actual : bodies.body(i)).bounds();
      for (int other = 0; other < i; ++other)
        for (unsigned corner = 0; corner < 8; ++corner) {
          const Vector3 point = box.corner(corner);
          const Vector3 moved = relative(after[other], after[i]) * point - relative(before[other], before[i]) * point;
          tightest = std::max(tightest, moved.norm() / bound);
        }
    }
    greatestSaving = std::max(greatestSaving, levers.dot(step.cwiseAbs()) / bound);
  }
  CHECK(tightest <= 1);
  CHECK(tightest > 0.8);
  CHECK(greatestSaving > 2);
}

TEST_CASE("an export is refused if the plan is too fast for the cell, or has no velocities", "[trajectory]") {
  const Scratch scratch;
  const CellPtr cell = smallCell([](Scene&) {});
  const Plan plan = flipIn(cell);
  const CellPtr weak = smallCell([](Scene& scene) { limitAccelerations(scene, 0.5); });
  CHECK_THROWS_WITH(exportCsv(*weak, plan, scratch / "out"), Contains("passes its limit"));
  CHECK_THROWS_WITH(exportRos2(*cell, loadPlan(sourceFile("tests/formats/plan_1.json")), scratch / "out"),
                    Contains("velocity for each joint"));
  CHECK_THROWS_WITH(exportCsv(*cell, plan, scratch / "out", 0), Contains("out of range"));
  CHECK(!fs::exists(scratch / "out"));
}

}  // namespace ompl::bimanual::test
