#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

const Plan& goodPlan() {
  static const Plan plan = solve(modelCell("stool"), {Pose::Identity(), placement(modelCell("stool"), "on_back")}).plan;
  return plan;
}

Configuration& middleOf(Plan& plan, int segment) {
  auto& waypoints = plan.segments.at(segment).waypoints;
  return waypoints[waypoints.size() / 2].configuration;
}

void forWaypoints(Plan& plan, const std::function<void(Waypoint&)>& change) {
  for (Segment& segment : plan.segments) std::ranges::for_each(segment.waypoints, change);
}

/// Slows the plan so much that no spoiled waypoint is refused for its speed.
Plan slowed(Plan plan) {
  double time = 0;
  forWaypoints(plan, [&](Waypoint& waypoint) { waypoint.time = time += 10; });
  return plan;
}

/// Our verdict, after requiring that the referee, where there is one, gives the same.
std::string faultOf(const Plan& plan, const fs::path& scene, const std::string& to = "on_back") {
  const Cell cell(loadScene(scene));
  const Scratch scratch;
  savePlan(plan, scratch / "plan.json");
  const auto fault =
      checkPlan(cell, loadPlan(scratch / "plan.json"), {Pose::Identity(), placementOf(cell.scene(), to)});
  if (const auto referee = sharedFile("referee/referee"); fs::exists(referee)) {
    const Run verdict = run({referee, scene, scratch / "plan.json", "upright", to});
    INFO(verdict.output);
    CHECK(verdict.exitCode == (fault ? 1 : 0));
  }
  return fault.value_or("");
}

}  // namespace

TEST_CASE("a plan is valid, and as fast as some joint allows", "[trajectory]") {
  CHECK(faultOf(goodPlan(), sourceFile("models/stool.yaml")).empty());
  Plan hurried = goodPlan();
  forWaypoints(hurried, [](Waypoint& waypoint) { waypoint.time *= 0.5; });
  CHECK_THAT(faultOf(hurried, sourceFile("models/stool.yaml")), Contains("its limit"));
}

TEST_CASE("a plan spoiled against any rule is refused", "[trajectory]") {
  using Spoiler = std::function<void(Plan&)>;
  const auto [wanted, spoil] = GENERATE(table<std::string, Spoiler>(
      {{"joint names", [](Plan& p) { p.jointNames[1][0] = "other"; }},
       {"no segments", [](Plan& p) { p.segments.clear(); }},
       {"at the start: the arms are not at home",
        [](Plan& p) { p.segments[0].waypoints[0].configuration.arms[0][5] += 0.01; }},
       {"at the end: the arms are not at home", [](Plan& p) { p.segments.pop_back(); }},
       {"does not rest",
        [](Plan& p) { forWaypoints(p, [](Waypoint& w) { w.configuration.object.translation().z() += 0.0015; }); }},
       {"past its limits", [](Plan& p) { middleOf(p, 0).arms[1][4] = 2.2; }},
       {"past its travel", [](Plan& p) { middleOf(p, 0).grippers[0] = 0.05; }},
       {"time runs backwards", [](Plan& p) { p.segments[0].waypoints[1].time = 0; }},
       {"does not begin where", [](Plan& p) { p.segments[2].waypoints[0].configuration.arms[0][0] += 0.01; }},
       {"of table",
        [](Plan& p) {
          auto& waypoints = p.segments[0].waypoints;
          waypoints.insert(waypoints.begin(), 2, waypoints[0])[1].configuration.arms[0] << 1.57, 2, 1, 0, 0.1, 0;
          p = slowed(p);
        }},
       {"finger hits the object", [](Plan& p) { p.segments[0].waypoints.back().configuration.grippers[0] = 0; }},
       {"moves in a transit", [](Plan& p) { p.segments[0].waypoints[5].configuration.object.translation().x() += 1e-3; }},
       {"let go where it does not rest",
        [](Plan& p) {
          auto& carried = p.segments[1].waypoints;
          carried.resize(carried.size() / 2);
          p.segments[2].waypoints = {carried.back()};
        }},
       {"does not touch the object",
        [](Plan& p) { forWaypoints(p, [](Waypoint& w) { w.configuration.grippers[1] = 0.043; }); }},
       {"chain opens", [](Plan& p) { middleOf(p, 1).arms[0][5] += 0.003; }},
       {"chain opens",
        [](Plan& p) {
          auto& carried = p.segments[1].waypoints;
          carried.erase(carried.begin() + std::ssize(carried) / 3, carried.begin() + std::ssize(carried) / 2);
        }},
       {"gripper moves in a transfer", [](Plan& p) { middleOf(p, 1).grippers[0] += 1e-4; }}}));
  Plan plan = slowed(goodPlan());
  spoil(plan);
  CHECK_THAT(faultOf(plan, sourceFile("models/stool.yaml")), Contains(wanted));
}

TEST_CASE("a good plan is refused for another goal, a heavier object or a new obstacle", "[trajectory]") {
  const Scratch scratch;
  CHECK_THAT(faultOf(goodPlan(), scratch.scene("stool"), "on_front"), Contains("not where it was asked"));
  CHECK_THAT(faultOf(goodPlan(), scratch.scene("stool", "mass: 2.4", "mass: 60")), Contains("grippers cannot"));
  CHECK_THAT(
      faultOf(goodPlan(), scratch.scene("stool", "obstacles:",
                                        "obstacles:\n  - {name: lamp, size: [2, 0.4, 0.02], xyz: [0, 0, 0.49]}")),
      Contains("of lamp"));
}

TEST_CASE("a plan of format 1 opens whole", "[trajectory]") {
  const Cell cell(loadScene(sourceFile("tests/formats/scene_1.yaml")));
  const Plan plan = loadPlan(sourceFile("tests/formats/plan_1.json"));
  CHECK(checkPlan(cell, plan, {placementOf(cell.scene(), "upright"), placementOf(cell.scene(), "on_front")}) ==
        std::nullopt);
  const Json file = readJson(sourceFile("tests/formats/plan_1.json"));
  REQUIRE(plan.segments.size() == file["segments"].size());
  CHECK(plan.duration() == file["segments"].back()["waypoints"].back()["t"]);
  CHECK(plan.toArms.value()[0][0] == 0.2);
}

TEST_CASE("a damaged plan file names the place", "[trajectory]") {
  const Scratch scratch;
  const std::string text = contentsOf(sourceFile("tests/formats/plan_1.json"));
  CHECK_THROWS_WITH(loadPlan(scratch.write("p", text.substr(0, 500))), Contains("cut short"));
  CHECK_THROWS_WITH(loadPlan(scratch.write("p", replaced(text, "\"t\":0.0", "\"t\":null"))),
                    Contains("/segments/0/waypoints/0/t: found null"));
  CHECK_THROWS_WITH(loadPlan(scratch.write("p", replaced(text, "\"format\":1", "\"format\":2"))), Contains("later"));
}

}  // namespace ompl::bimanual::test
