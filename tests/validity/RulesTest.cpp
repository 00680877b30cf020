#include <fmt/format.h>

#include "ompl_bimanual/model/bodies/ExactPieces.h"
#include "tests/support/Inputs.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

/// Both checkers must agree.
bool isFreeIn(const Cell& cell, const Configuration& state, const Scope& scope) {
  const bool isFree = cell.model().exact().isFree(state, scope);
  CHECK(cell.model().fast.isFree(state, scope) == isFree);
  return isFree;
}

}  // namespace

TEST_CASE("what is fixed onto a link is checked against the next link, and must be clear at home", "[validity]") {
  // The bracket stands out from the base, above the shoulder's origin, and the shoulder carries a horn that sweeps
  // through it.
  const auto withBracketAt = [](double angle) {
    return stoolSceneWith(Scratch(), "", [&](const std::string& urdf) {
      const std::string ball =
          R"(<collision><origin xyz="0.3 0 0"/><geometry><sphere radius="0.02"/></geometry></collision>)";
      return replaced(urdf, "</robot>",
                      fmt::format(R"(<link name="bracket">{0}</link><link name="horn">{0}</link>
<joint name="a" type="fixed"><parent link="base"/><child link="bracket"/><origin xyz="0 0 {1}" rpy="0 0 {2}"/></joint>
<joint name="b" type="fixed"><parent link="shoulder"/><child link="horn"/></joint></robot>)",
                                  ball, modelScene("stool").arms[0]->frames[1].origin(2, 3), angle));
    });
  };
  const Cell cell(withBracketAt(1));
  Configuration state = cell.home(makePose({0.6, 0, 0}));
  state.arms[0][0] = 0.8;
  CHECK(isFreeIn(cell, state, Scope::oneArm(0, true)));
  state.arms[0][0] = 1;
  CHECK(!isFreeIn(cell, state, Scope::oneArm(0, true)));
  CHECK_THROWS_WITH(Cell(withBracketAt(0)), Contains("home") && Contains("bracket") && Contains("horn"));
}

TEST_CASE("the object keeps the tolerance from the side of a support, but may rest on its top", "[validity]") {
  // The carton is 0.36 m long and 0.24 m high.
  const auto beside = [](double gap, double top) {
    return modelCell("carton")->withAdditions(
        {.supports = {{"neighbour", {0.2, 0.3, 0.1}, makePose({0.28 + gap, 0, top - 0.05})}}});
  };
  const Configuration state = modelCell("carton")->home(makePose({0, 0, 0.12}));
  CHECK(!isFreeIn(*beside(0.002, 0.24), state, Scope::onlyObject()));
  CHECK(isFreeIn(*beside(0.004, 0.24), state, Scope::onlyObject()));
  CHECK(isFreeIn(*beside(0.001, 0), state, Scope::onlyObject()));

  Plan still;
  still.segments = {{Segment::Kind::Transit, {{0, state}}}};
  CHECK(leastGap(*beside(0.005, 0.24), still).value().metres == Approx(0.005).margin(1e-5));
}

TEST_CASE("gaps between aligned shapes are what a ruler gives", "[validity]") {
  Random random(1);
  Scene scene = modelScene("carton");
  scene.settings.tolerance = 0.03;
  const Configuration state = modelCell("carton")->home(makePose({0, 0, 0.12}));
  for (int round = 0; round < 24; ++round) {
    const Vector3 size(random.uniform(0.02, 0.3), 0.3, random.uniform(0.02, 0.1));
    const double gap = round % 2 == 0 ? 0.029 : 0.031;
    const Pose pose = makePose({-0.18 - gap - size.x() / 2, 0, 0.12});
    const Shape post = std::array{Shape::box(size, pose), Shape::cylinder(size.x() / 2, size.z(), pose),
                                  Shape::sphere(size.x() / 2, pose)}[round % 3];
    REQUIRE(separationOf(post, pose, scene.object.boxes[0], state.object).metres == Approx(gap).margin(1e-6));
    scene.obstacles = {{"post", post}};
    REQUIRE(ExactChecker(scene).isFree(state, Scope::onlyObject()) == (gap > 0.03));
  }
}

TEST_CASE("a UR keeps its flange from its forearm", "[validity][.shared]") {
  const Cell cell(loadScene(sharedFile("scenes/ur5e_chair.yaml")));
  const Arm& arm = *cell.scene().arms[0];
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    const Joints q = randomJoints(arm, random);
    // From the maker's d4, d5 and d6, and the tube's offset of 7 mm.
    const double along = 0.0997 * std::sin(q[3]) - 0.0996 * std::sin(q[4]) * std::cos(q[3]);
    const double across = std::hypot(0.0997 * std::cos(q[3]) + 0.0996 * std::sin(q[4]) * std::sin(q[3]),
                                     0.1263 + 0.0996 * std::cos(q[4]));
    if (along > 0)
      REQUIRE(arm.clampGuard.value().gapAt(arm, q) == Approx(std::max(0.0, across - 0.0375) - 0.0375).margin(1e-3));
  }
  Configuration from = cell.home(makePose({0, 0, 3}));
  from.arms[0] << 0, -1.9, 1, 2.3, -2.8, 0;
  CHECK_THAT(cell.model().exact().collision(from, Scope::oneArm(0, true)), Contains("C403A0"));
  Joints to = from.arms[0];
  std::tie(from.arms[0][4], to[4]) = std::pair(-1.2, -5.0);
  CHECK((arm.keepsClampGuard(from.arms[0], from.arms[0]) && arm.keepsClampGuard(to, to) &&
         !arm.keepsClampGuard(from.arms[0], to)));
}

}  // namespace ompl::bimanual::test
