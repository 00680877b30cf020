#include <fmt/format.h>

#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("arms of other kinds, and in other places, turn an object over", "[query]") {
  const Scratch scratch;
  const std::string arm = contentsOf(sourceFile("models/arm.urdf"));
  Scene scene = loadScene(sourceFile("tests/formats/scene_1.yaml"));
  const GripperDescription gripper{.urdf = sourceFile("models/gripper.urdf"), .force = 100, .friction = 0.5};
  const std::vector home{0.0, -0.5, 1.0, 0.0, 0.6, 0.0};
  std::array<ArmDescription, 2> arms{
      {{"left", sourceFile("models/arm.urdf"), makePose({0, 0.5, 0}), "flange", home, gripper},
       {"right", sourceFile("models/arm.urdf"), makePose({0, -0.5, 0}), "flange", home, gripper}}};
  const std::string kind = GENERATE("rail", "offset wrist", "continuous", "wall", "torso");
  INFO(kind);
  if (kind == "rail") {
    arms[0].urdf = scratch.write("rail.urdf", armOnRail());
    arms[0].home.insert(arms[0].home.begin(), 0.1);
  }
  if (kind == "offset wrist")
    arms[1].urdf = scratch.write("offset.urdf", replaced(arm, R"(xyz="0 0 0.07")", R"(xyz="0.03 0 0.07")"));
  if (kind == "continuous")
    arms[1].urdf =
        scratch.write("endless.urdf", replaced(arm, R"(joint_6" type="revolute)", R"(joint_6" type="continuous)"));
  if (kind == "wall") {
    arms[0].base = makePose({0, 0.85, 0.5}, {kPi / 2, 0, 0});
    arms[0].home = {kPi / 2, 0.9, 0.8, 0, 0.6, 0};
  }
  for (int a = 0; a < 2 && kind == "torso"; ++a) {
    arms[a] = {arms[a].name,
               scratch.write("torso.urdf", torsoUrdf()),
               Pose::Identity(),
               a == 0 ? "l_flange" : "r_flange",
               home,
               gripper};
    arms[a].home.insert(arms[a].home.begin(), 0.1);
  }
  scene.arms = loadArms(arms);
  scene.settings.graspSpacing.reset();
  const auto cell = std::make_shared<Cell>(scene);
  const Query query{placement(cell, "turned"), placement(cell, "on_front")};
  const Answer answer = solve(cell, query, {}, {.timeLimit = 1e4});
  INFO(answer.reason);
  REQUIRE(answer.verdict == Answer::Verdict::Solved);
  CHECK_THAT(checkPlan(*cell, answer.plan, {query.from, query.to}).value_or(""), Catch::Matchers::Equals(""));
  if (kind != "torso") return;
  CHECK(scene.arms[0]->joints[0].isHeld());
  CHECK(cell->model().robot.solver(0).isExhaustive());
  for (const Segment& segment : answer.plan.segments)
    for (const Waypoint& waypoint : segment.waypoints)
      REQUIRE(waypoint.configuration.arms[1][0] == Approx(0.1).margin(1e-9));
}

TEST_CASE("a surface that is open, doubled or inside out is turned over all the same", "[query]") {
  Scene scene = loadScene(sourceFile("tests/formats/scene_1.yaml"));
  Mesh mesh = surfaceOf(scene.object.boxes);
  const std::string flaw = GENERATE("open", "doubled", "inside out");
  INFO(flaw);
  if (flaw == "open") mesh.triangles.erase(mesh.triangles.begin(), mesh.triangles.begin() + 2);
  for (std::size_t i = 0, count = mesh.triangles.size(); i < count && flaw != "open"; ++i) {
    if (flaw == "doubled") mesh.triangles.push_back(mesh.triangles[i]);
    std::ranges::reverse(mesh.triangles[i]);
  }
  std::string obj;
  for (const Vector3& v : mesh.vertices) obj += fmt::format("v {} {} {}\n", 1e3 * v.x(), 1e3 * v.y(), 1e3 * v.z());
  for (const auto& [a, b, c] : mesh.triangles) obj += fmt::format("f {} {} {}\n", a + 1, b + 1, c + 1);
  scene.object.boxes.clear();
  // What bounds no solid has no centroid.
  scene.object.com = flaw == "inside out" ? std::nullopt : std::optional(Vector3(0, 0, 0.15));
  scene.object.mesh = Shape::fromMesh(loadMesh(Scratch().write("part.obj", obj), Vector3::Constant(1e-3)));
  scene.settings.graspSpacing.reset();
  const auto cell = std::make_shared<Cell>(scene);
  CHECK((cell->model().object.load.com - Vector3(0, 0, 0.147)).norm() < 0.005);
  const Answer answer = solve(cell, {placement(cell, "turned"), placement(cell, "on_front")}, {}, {.timeLimit = 1e4});
  REQUIRE(answer.verdict == Answer::Verdict::Solved);
  CHECK(checkPlan(*cell, answer.plan) == std::nullopt);
}

}  // namespace ompl::bimanual::test
