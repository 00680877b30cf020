#include "ompl_bimanual/model/object/StableFaces.h"
#include "ompl_bimanual/validity/equilibrium/Equilibrium.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

CellPtr cellWith(const Shape& mesh) {
  Scene scene = modelScene("stool");
  scene.object = {.mass = 1,
                  .com = Vector3::Zero(),
                  .boxes = {},
                  .mesh = mesh,
                  .grasps = {},
                  .noTouch = {},
                  .noRest = {},
                  .inertia = {}};
  scene.placements.clear();
  return std::make_shared<Cell>(scene);
}

std::size_t classesOf(const Shape& mesh) {
  return findPlacementClasses(convexHull(mesh.mesh->vertices), Vector3::Zero(), 0.001, {}).size();
}

}  // namespace

TEST_CASE("a ring of twelve facets or more is a round side, and one of ten has flats", "[model]") {
  for (const int sides : {4, 6, 8, 10}) CHECK(classesOf(tubeMesh(0.15, 0.1, 0.3, sides)) == sides + 2U);
  for (const int sides : {12, 13, 16, 48, 200}) CHECK(classesOf(tubeMesh(0.15, 0.1, 0.3, sides)) == 2);
}

TEST_CASE("a bucket rolls on its side, and a shaft rests on its flat", "[model]") {
  Mesh bucket = *tubeMesh(0.15, 0.1, 0.3, 32).mesh;
  Mesh shaft = bucket;
  for (Vector3& vertex : bucket.vertices) vertex = vertex.cwiseProduct(Vector3(1 + vertex.y(), 1, 1 + vertex.y()));
  for (Vector3& vertex : shaft.vertices) vertex.z() = std::max(vertex.z(), -0.15 * std::cos(kTurn / 16));
  CHECK(classesOf(Shape::fromMesh(std::make_shared<Mesh>(bucket))) == 2);
  CHECK(classesOf(Shape::fromMesh(std::make_shared<Mesh>(shaft))) == 3);
}

TEST_CASE("a tube is pinched from outside, along a line on each side", "[model]") {
  constexpr double kRadius = 0.025;
  const CellPtr cell = cellWith(tubeMesh(kRadius, 0.022, 0.8, 48));
  const std::vector<Grasp>& grasps = (*cell->model().grasping.grasps())[0];
  REQUIRE(grasps.size() > 50);
  for (const Grasp& grasp : grasps) {
    for (const auto& pad : grasp.contacts) {
      for (const Vector3& corner : pad) {
        REQUIRE(std::hypot(corner.x(), corner.z()) == Approx(kRadius).margin(2e-3));
        REQUIRE(std::hypot(corner.x() - pad[0].x(), corner.z() - pad[0].z()) < 0.5e-3);
      }
    }
  }
  // About the tube's axis only friction holds: two fingers' force, times the coefficient, times the radius.
  const auto isAlongSide = [](const Grasp& grasp) { return std::abs(grasp.tool(1, 0)) > 0.999; };
  const Grasp& grasp = *std::ranges::find_if(grasps, isAlongSide);
  Equilibrium alone(cell->model().object.load, grasp, grasp, 0);
  CHECK(1 / alone.demand(Vector6::Unit(4)).share == Approx(2 * 100 * 0.5 * kRadius).epsilon(0.1));
}

TEST_CASE("a flat face of a mesh is still pressed by the whole pad", "[model]") {
  const CellPtr cell = cellWith(boxMesh({0.04, 0.6, 0.04}));
  const std::vector<Grasp>& grasps = (*cell->model().grasping.grasps())[0];
  REQUIRE(!grasps.empty());
  for (const Grasp& grasp : grasps) {
    const auto& pad = grasp.contacts[0];
    REQUIRE((pad[1] - pad[0]).cross(pad[2] - pad[0]).norm() > 0.005 * 0.005);
  }
}

TEST_CASE("a rod with no face to rest on goes from nest to nest", "[model]") {
  Scene scene = cellWith(tubeMesh(0.025, 0.022, 0.5, 24))->scene();
  scene.object.noRest = {Vector3::UnitY(), -Vector3::UnitY()};
  scene.nests = {{.name = "in", .pose = makePose({-0.15, 0, 0.15}), .depth = 0.03},
                 {.name = "out", .pose = makePose({0.2, 0, 0.2}), .depth = 0.03}};
  const auto cell = std::make_shared<Cell>(scene);
  REQUIRE(cell->placementClasses().empty());
  const Certificate certificate = certify(cell, {.timeLimit = 1e4});
  CHECK(certificate.whyIncomplete().empty());
  validPlan(cell, {.from = scene.nests[0].pose, .to = scene.nests[1].pose, .route = Query::Route::Certified},
            certificate);
  const Answer onTable = solve(cell, {scene.nests[0].pose, makePose({0, 0, 0.025})});
  CHECK_THAT(onTable.reason, Contains("rolls"));
}

}  // namespace ompl::bimanual::test
