#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

std::vector<PlacementClass> classesOf(const std::vector<Shape>& shapes, const Vector3& com, double margin = 0.005) {
  return findPlacementClasses(convexHull(surfaceOf(shapes).vertices), com, margin, {});
}

}  // namespace

TEST_CASE("a box rests on each face that is wide enough for the margin", "[model]") {
  const std::vector slab{Shape::box({0.4, 0.2, 0.008})};
  REQUIRE(classesOf(slab, Vector3::Zero()).size() == 2);
  CHECK(classesOf(slab, Vector3::Zero())[0].margin == Approx(0.1));
  CHECK(classesOf(slab, Vector3::Zero(), 0.003).size() == 6);
  CHECK(classesOf(slab, {0.198, 0, 0}, 0.003).size() == 2);  // only on its ends
}

TEST_CASE("a curved side rolls, however many faces it has", "[model]") {
  auto drum = std::make_shared<Mesh>();
  for (int side = 0; side < 400; ++side)
    for (const double z : {-0.1, 0.1})
      drum->vertices.emplace_back(0.2 * std::cos(kTurn * side / 400), 0.2 * std::sin(kTurn * side / 400), z);
  CHECK(classesOf({Shape::fromMesh(drum)}, Vector3::Zero()).size() == 2);
}

TEST_CASE("feet that are not quite level make one class", "[model]") {
  std::vector<Shape> stool = modelScene("stool").object.boxes;
  stool[0].pose.translation().z() += 0.0005;
  const auto classes = classesOf(stool, {0, 0, 0.3});
  const auto standing = [](const PlacementClass& face) { return face.down.z() < -0.99; };
  REQUIRE(std::ranges::count_if(classes, standing) == 1);
  CHECK(std::ranges::find_if(classes, standing)->margin > 0.15);
}

TEST_CASE("each named placement of the furniture is in a class of its own", "[model]") {
  const CellPtr cell = modelCell(GENERATE("chair", "side_frame", "stool", "side_table", "shelf", "step_stool"));
  const Resting& resting = cell->model().resting;
  std::set<int> classes;
  for (const auto& [name, pose] : cell->scene().placements) {
    const Level level = resting.levelOf(pose).value();
    classes.insert(level.placementClass);
    CHECK(isNear(resting.poseAt(level, resting.coordinates(pose, level.placementClass)), pose, 1e-6, 1e-6));
  }
  CHECK(classes.size() == 6);
  CHECK(resting.classes().size() == 6);
}

TEST_CASE("a pose near a placement means that placement, on the nearest support", "[model]") {
  const Resting& resting = modelCell("stool_two_tables")->model().resting;
  CHECK(isNear(resting.snap(makePose({0.3, 0, 0.1015}, {0.008, 0, 0})), makePose({0.3, 0, 0.1}), 1e-9, 1e-9));
  CHECK(!resting.levelOf(makePose({0.3, 0, 0.103})));
  CHECK(!resting.levelOf(makePose({0.3, 0, 0.1}, {0.012, 0, 0})));
  CHECK(resting.margin(makePose({0.3, 0, 0.1})) == Approx(0.17));
  CHECK(!resting.isStable(makePose({0.3, 0.3, 0.1})));  // two legs are over the edge
  CHECK(!resting.isStable(makePose({0.3, 0, 0.5})));
}

}  // namespace ompl::bimanual::test
