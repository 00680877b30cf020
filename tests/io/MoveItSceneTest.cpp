#include "ompl_bimanual/io/scenes/MoveItScene.h"

#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

// A rack at (1, 0, 0) that is turned by a quarter about z, with a shape 0.5 along its own x. Then a cone and a mesh.
constexpr const char* kMoveItScene = R"((noname)+
* tool rack
1 0 0
0 0 0.707107 0.707107
2
box
0.1 0.2 0.3
0.5 0 0
0 0 0 1
0 0 0 0
cylinder
0.05 0.4
0 0 0.2
0.707107 0 0 0.707107
1 0 0 1
1
hook
0 0 1
0 0 0 1
* marker
0 1.5 0.2
0 0 0 1
1
cone
0.1 0.4
0 0 0
0 0 0 1
0 0 0 0
0
* sheet
0 0 0
0 0 0 1
1
mesh
3 1
1.5 0 0
1.5 0.3 0
1.5 0 0.3
0 1 2
0 0 0
0 0 0 1
0 0 0 0
0
.
)";

}  // namespace

TEST_CASE("a MoveIt scene gives each shape where its two poses put it", "[io]") {
  const Scratch scratch;
  const auto obstacles = loadObstacles(scratch.write("cell.scene", kMoveItScene));
  REQUIRE(obstacles.size() == 4);
  CHECK(obstacles[0].name == "tool rack/1");
  CHECK(obstacles[0].shape.size == Vector3(0.1, 0.2, 0.3));
  CHECK(isNear(obstacles[0].shape.pose, makePose({1, 0.5, 0}, {0, 0, kPi / 2}), 1e-6, 1e-6));
  CHECK(obstacles[1].shape.size == Vector3(0.1, 0.1, 0.4));
  CHECK(obstacles[1].shape.pose.linear().col(2).isApprox(Vector3::UnitX(), 1e-6));
  CHECK(obstacles[3].shape.mesh->vertices[2] == Vector3(1.5, 0, 0.3));

  // The faces look outwards, and the true cone's tip and rim are behind every one.
  const Mesh& cone = *obstacles[2].shape.mesh;
  std::vector<Vector3> points{{0, 0, 0.2}};
  for (int step = 0; step < 100; ++step) points.emplace_back(0.1 * std::cos(step), 0.1 * std::sin(step), -0.2);
  for (const auto& [a, b, c] : cone.triangles) {
    const Vector3 normal = (cone.vertices[b] - cone.vertices[a]).cross(cone.vertices[c] - cone.vertices[a]);
    CHECK(std::ranges::all_of(points, [&](const Vector3& at) { return normal.dot(at - cone.vertices[a]) < 1e-12; }));
  }

  const auto older = loadObstacles(
      scratch.write("old.scene", "old\r\n* ball\r\n1\r\nsphere\r\n0.1\r\n1 0 1\r\n0 0 0 1\r\n0 0 0 0\r\n.\r\n"));
  CHECK((older.size() == 1 && older[0].shape.pose.translation() == Vector3(1, 0, 1)));
}

TEST_CASE("a scene's obstacles take a MoveIt scene, moved and without some objects", "[io]") {
  const Scratch scratch;
  scratch.write("cell.scene", kMoveItScene);
  const auto obstaclesWith = [&](const std::string& entry) {
    return loadScene(scratch.scene("stool", "obstacles:\n", "obstacles:\n  - " + entry + "\n")).obstacles;
  };
  CHECK(obstaclesWith("cell.scene").size() == 5);
  const auto moved = obstaclesWith("{moveit: cell.scene, xyz: [0, 0, 0.25], without: [tool rack, sheet]}");
  REQUIRE(moved.size() == 2);
  const auto marker = std::ranges::find(moved, "marker", &Obstacle::name);
  CHECK(marker->shape.pose.translation().isApprox(Vector3(0, 1.5, 0.45)));
  CHECK_THROWS_WITH(obstaclesWith("{moveit: cell.scene, without: [shet]}"), Contains("did you mean 'sheet'?"));
}

TEST_CASE("a MoveIt scene that is cut short or spoiled is refused with its line", "[io]") {
  const Scratch scratch;
  const std::string whole = kMoveItScene;
  for (std::size_t size = 0; size + 2 <= whole.size(); ++size)
    CHECK_THROWS_AS(readMoveItScene(scratch.write("cut.scene", whole.substr(0, size))), InputError);
  const auto read = [&](const std::string& old, const std::string& replacement) {
    return readMoveItScene(scratch.write("bad.scene", replaced(whole, old, replacement)));
  };
  CHECK_THROWS_WITH(read("0.1 0.2 0.3", "0,1 0.2 0.3"), Contains("bad.scene:7: found '0,1 0.2 0.3'"));
  CHECK_THROWS_WITH(read("0.1 0.2 0.3", "0.1 0 0.3"), Contains("above 0"));
  CHECK_THROWS_WITH(read("0 1 2", "0 1 3"), Contains("from 0 to 2"));
  CHECK_THROWS_WITH(read("0 0 0.707107 0.707107", "0 0 0 0"), Contains("length 1"));
  CHECK_THROWS_WITH(read("cone\n0.1 0.4", "plane\n0 0 1 0"), Contains("'marker' is an endless plane"));
  CHECK_THROWS_WITH(read("* sheet", "* marker"), Contains("no other object"));
  CHECK_THROWS_WITH(read("\n.\n", "\n.\n* more\n"), Contains("more follows"));
}

TEST_CASE("the models of simulators are refused by name", "[io]") {
  const Scratch scratch;
  const auto [name, text, format] = GENERATE(table<std::string, std::string, std::string>(
      {{"a.xml", "<?xml version='1.0'?>\n<!-- a <robot> -->\n<mujoco model='a'/>", "MJCF"},
       {"a.world", "<sdf version='1.9'/>", "SDF"},
       {"a.usda", "#usda 1.0\n", "USD"},
       {"a.usd", "PXR-USDC", "USD"}}));
  const fs::path file = scratch.write(name, text);
  const auto named = Contains(format + ", which is not read");
  CHECK_THROWS_WITH(loadScene(file), named);
  CHECK_THROWS_WITH(loadAdditions(file), named);
  CHECK_THROWS_WITH(loadMesh(file), named);
  CHECK_THROWS_WITH(loadScene(scratch.scene("stool", "urdf: arm.urdf", "urdf: " + name)), named);
}

}  // namespace ompl::bimanual::test
