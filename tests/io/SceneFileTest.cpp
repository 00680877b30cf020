#include <fmt/format.h>

#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("a scene file is read whole", "[io]") {
  const Scene scene = loadScene(sourceFile("tests/formats/scene_1.yaml"));
  CHECK(scene.arms[1]->name == "right");
  CHECK(scene.arms[1]->home[2] == 1);
  CHECK(scene.arms[1]->gripper.force == 100);
  CHECK(scene.supports.at(0).friction == 0.4);
  CHECK(scene.obstacles.at(0).shape.kind == Shape::Kind::Cylinder);
  CHECK(scene.object.boxes.size() == 3);
  CHECK(scene.settings.gridAngles == 8);
  CHECK(isSame(placementOf(scene, "turned"), makePose({0.1, 0, 0}, {0, 0, kPi / 2})));
}

TEST_CASE("a mistake in a scene names its line, its value and a remedy", "[io]") {
  const auto [old, replacement, line, wanted] = GENERATE(table<std::string, std::string, int, std::string>(
      {{"format: 1", "format: 2", 1, "reads format 1, not 2"},
       {"    flange:", "    flnage:", 6, "did you mean 'flange'?"},
       {"flange: flange", "flange: flang", 6, "no link 'flang'; did you mean 'flange'?"},
       {"urdf: arm.urdf", "urdf: package://arms/arm.urdf", 4, "add the folder that holds 'arms'"},
       {"[0, -0.5, 1, 0, 0.6, 0]", "[0, -0.5, 1]", 7, "3 values for 6 joints"},
       {"[0, -0.5, 1, 0, 0.6, 0]", "[0, -2.5, 1, 0, 0.6, 0]", 7, "-2.5 is past the limits of joint_2"},
       {"[0, -0.5, 1, 0, 0.6, 0]", "[0, 2, 1, 0, 0.1, 0]", 7, "hits table"},
       {"joint: finger_joint", "joint: finger", 10, "no joint 'finger'"},
       {"0.143]}", "0.143], rpy: [0, 0, 90deg]}", 15, "do not close along its y axis"},
       {"force: 100", "force: -1", 17, "-1 is not positive"},
       {"-0.025]}", "-0.025], rpy: [0.1, 0, 0]}", 21, "tilted by 0.1 rad"},
       {"mass: 2.4", "mass: .nan", 25, "found '.nan'; give a finite number"},
       {"mass: 2.4", "mass: 2,4", 25, "found '2,4'"},
       {"mass: 2.4", "mass: 2.4\n  mass: 3", 26, "given twice"},
       {"  mass: 2.4", "\tmass: 2.4", 25, "tab"},
       {"mass: 2.4", "mass: 2.4\n  mesh: {file: gone.stl}", 26, "gone.stl: no such file"},
       {"[0.34, 0.34, 0.02]", "[0.34, 0, 0.02]", 32, "0 is out of range"},
       {"[0.34, 0.34, 0.02]", "[340, 340, 20]", 27, "millimetres"}}));
  const Scratch scratch;
  CHECK_THROWS_WITH(Cell(loadScene(scratch.scene("stool", old, replacement))),
                    Contains(fmt::format("scene.yaml:{}: ", line)) && Contains(wanted));
}

TEST_CASE("aliases cannot multiply the work of reading", "[io]") {
  std::string bomb = "  a0: &a0 {xyz: [0, 0, 0]}\n";
  for (int i = 1; i < 60; ++i) bomb += fmt::format("  a{0}: &a{0} {{<<: [*a{1}, *a{1}, *a{1}]}}\n", i, i - 1);
  const Scratch scratch;
  CHECK_THROWS_WITH(loadScene(scratch.scene("stool", "placements:\n", "placements:\n" + bomb)), Contains("too many"));
  CHECK_THROWS_WITH(loadScene(scratch.write("loop.yaml", "&top {<<: *top}")), Contains("too many"));
}

TEST_CASE("a placement is a name or six numbers", "[io]") {
  const Scene scene = modelScene("stool");
  CHECK(isSame(placementOf(scene, "-0.1, +2,3e-1,0,0,1"), makePose({-0.1, 2, 0.3}, {0, 0, 1})));
  CHECK_THROWS_WITH(placementOf(scene, "uprigth"), Contains("did you mean 'upright'?"));
  CHECK_THROWS_WITH(placementOf(scene, "1,2,3"), Contains("give six"));
  CHECK_THROWS_WITH(placementOf(scene, "1,2,3,nan,0,0"), Contains("'nan'"));
}

TEST_CASE("a scene built in code is held to the same rules", "[io]") {
  Scene scene = modelScene("stool");
  scene.origins.clear();
  scene.object.mass = 0;
  CHECK_THROWS_WITH(Cell(scene), StartsWith("object.mass: 0 is out of range"));
}

}  // namespace ompl::bimanual::test
