#include "ompl_bimanual/trajectory/Speeds.h"

#include "ompl_bimanual/model/robot/Pace.h"
#include "ompl_bimanual/validity/CellModel.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

CellPtr stoolWith(const std::function<void(Scene&)>& change) {
  Scene scene = modelScene("stool");
  change(scene);
  return std::make_shared<Cell>(scene);
}

Plan tipOverIn(const CellPtr& cell) {
  return solve(cell, {placement(cell, "upright"), placement(cell, "on_back")}, modelCertificate("stool")).plan;
}

const Plan& fastPlan() {
  static const Plan plan = tipOverIn(modelCell("stool"));
  return plan;
}

std::vector<Waypoint> waypointsOf(const Plan& plan) {
  std::vector<Waypoint> all;
  for (const Segment& segment : plan.segments)
    for (const Waypoint& waypoint : segment.waypoints)
      if (all.empty() || waypoint.time > all.back().time) all.push_back(waypoint);
  return all;
}

double topToolSpeed(const Cell& cell, const Plan& plan) {
  const std::vector<Waypoint> all = waypointsOf(plan);
  double top = 0;
  for (std::size_t i = 1; i < all.size(); ++i)
    for (int a = 0; a < 2; ++a)
      top = std::max(top, metresBetween(cell.toolPose(a, all[i - 1].configuration.arms[a]),
                                        cell.toolPose(a, all[i].configuration.arms[a])) /
                              (all[i].time - all[i - 1].time));
  return top;
}

/// By second differences of the object's poses in the plan, a fifth of a second apart.
double topObjectAcceleration(const Cell& cell, const Plan& plan) {
  constexpr double kStep = 0.2;
  const std::vector<Waypoint> all = waypointsOf(plan);
  const auto comAt = [&](int step) -> Vector3 {
    const auto to = std::ranges::upper_bound(all, step * kStep, {}, &Waypoint::time);
    return blend(to[-1].configuration, to->configuration, (step * kStep - to[-1].time) / (to->time - to[-1].time))
               .object *
           cell.model().object.load.com;
  };
  double top = 0;
  for (int step = 2; step * kStep < plan.duration(); ++step)
    top = std::max(top, (comAt(step) - 2 * comAt(step - 1) + comAt(step - 2)).norm() / (kStep * kStep));
  return top;
}

/// In joint space, from any waypoint of `plan` to the lines of `other`.
double farthestFrom(const Plan& plan, const Plan& other) {
  const std::vector<Waypoint> lines = waypointsOf(other);
  const std::vector<Waypoint> points = waypointsOf(plan);
  double farthest = 0;
  for (std::size_t k = 0; k < points.size(); k += 37) {
    double nearest = INFINITY;
    for (std::size_t i = 1; i < lines.size(); ++i) {
      const BothArms start = joined(lines[i - 1].configuration.arms);
      const BothArms line = joined(lines[i].configuration.arms) - start;
      const BothArms offset = joined(points[k].configuration.arms) - start;
      nearest = std::min(
          nearest, (offset - std::clamp(offset.dot(line) / (line.squaredNorm() + 1e-300), 0.0, 1.0) * line).norm());
    }
    farthest = std::max(farthest, nearest);
  }
  return farthest;
}

}  // namespace

TEST_CASE("a plan takes longer than its bound, but not by much", "[trajectory][speeds]") {
  const double bound = durationBound(*modelCell("stool"), fastPlan());
  CHECK(bound < fastPlan().duration());
  CHECK(bound > 0.75 * fastPlan().duration());
}

TEST_CASE("speed_scale changes a plan's times, and nothing of its path", "[trajectory][speeds]") {
  const CellPtr slow = stoolWith([](Scene& scene) { scene.settings.speedScale = 0.1; });
  const std::vector<Waypoint> slowed = waypointsOf(tipOverIn(slow));
  const std::vector<Waypoint> fast = waypointsOf(fastPlan());
  REQUIRE(slowed.size() == fast.size());
  for (std::size_t i = 0; i < fast.size(); ++i) {
    REQUIRE(slowed[i].configuration.arms == fast[i].configuration.arms);
    REQUIRE(slowed[i].time == Approx(10 * fast[i].time));
  }
  const Plan again = retime(*slow, fastPlan());
  CHECK(again.duration() == Approx(10 * fastPlan().duration()).epsilon(0.03));
  CHECK(farthestFrom(again, fastPlan()) < 2e-3);
}

TEST_CASE("tool_speed slows only what is too fast", "[trajectory][speeds]") {
  const CellPtr cell = stoolWith([](Scene& scene) { scene.settings.toolSpeed = 0.4; });
  CHECK_THAT(checkPlan(*cell, fastPlan()).value_or(""), Contains("`tool_speed` of 0.4"));
  const Plan plan = retime(*cell, fastPlan());
  CHECK(topToolSpeed(*cell, plan) <= 0.4);
  CHECK(topToolSpeed(*cell, plan) > 0.39);
  CHECK(plan.duration() < 0.7 * fastPlan().duration() * topToolSpeed(*cell, fastPlan()) / 0.4);
  CHECK(durationBound(*cell, plan) < plan.duration());
}

TEST_CASE("max_acceleration and carry_speed_scale slow the transfers alone", "[trajectory][speeds]") {
  const bool isTray = GENERATE(true, false);
  const CellPtr cell = stoolWith([&](Scene& scene) {
    if (isTray)
      scene.object.maxAcceleration = 0.3;
    else
      scene.settings.carrySpeedScale = 0.25;
  });
  CHECK_THAT(checkPlan(*cell, fastPlan()).value_or(""), Contains(isTray ? "max_acceleration" : "carry_speed_scale"));
  const Plan plan = retime(*cell, fastPlan());
  const auto secondsOf = [](const Segment& segment) {
    return segment.waypoints.back().time - segment.waypoints.front().time;
  };
  CHECK(secondsOf(plan.segments.at(0)) == Approx(secondsOf(fastPlan().segments[0])).epsilon(0.03));
  if (isTray)
    CHECK(topObjectAcceleration(*cell, plan) == Approx(0.28).margin(0.025));
  else
    CHECK(secondsOf(plan.segments.at(1)) == Approx(4 * secondsOf(fastPlan().segments[1])).epsilon(0.1));
}

TEST_CASE("MoveIt's cartesian_limits are read, kept and judged", "[trajectory][speeds]") {
  const auto [limit, fault] =
      GENERATE(table<std::string, std::string>({{"max_trans_vel: 0.5", "faster than its limit of 0.5 m/s"},
                                                {"max_trans_dec: -0.8", "acceleration of 0.8 m/s²"},
                                                {"max_rot_vel: 0.7", "0.7 rad/s"},
                                                {"max_rot_acc: 1.5", "1.5 rad/s²"}}));
  const Scratch scratch;
  scratch.write("pilz.yaml", "cartesian_limits: {" + limit + "}\n");
  const Cell cell(loadScene(scratch.scene("stool", "    flange:", "    cartesian_limits: pilz.yaml\n    flange:")));
  CHECK_THAT(checkPlan(cell, fastPlan()).value_or(""), Contains(fault));
  CHECK(retime(cell, fastPlan()).duration() > fastPlan().duration());
}

TEST_CASE("retime gives velocities to a plan that has none, and refuses a path that is not valid",
          "[trajectory][speeds]") {
  const Cell cell(loadScene(sourceFile("tests/formats/scene_1.yaml")));
  Plan plan = loadPlan(sourceFile("tests/formats/plan_1.json"));
  const Plan timed = retime(cell, plan);
  CHECK(timed.segments.size() == plan.segments.size());
  CHECK(timed.segments[0].waypoints[1].velocities[0].size() == 6);
  plan.segments[0].waypoints[1].configuration.arms[0][1] = 100;
  CHECK_THROWS_WITH(retime(cell, plan), Contains("at any speed") && Contains("past its limits"));
}

}  // namespace ompl::bimanual::test
