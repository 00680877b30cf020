#include "ompl_bimanual/model/bodies/ExactPieces.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "tests/support/Inputs.h"

namespace ompl::bimanual::test {
namespace {

/// In a unit of this many metres.
std::shared_ptr<const Mesh> crateIn(double metres) { return boxMesh(Vector3(0.06, 0.3, 0.2) / metres).mesh; }

std::string refusalAbout(const Shape& shape, bool isVouchedFor = false) {
  Scene scene = modelScene("stool");
  scene.clutter = {{"crate", shape, isVouchedFor, isVouchedFor}};
  const std::string ofQuery = refusalOf([&] { modelCell("stool")->withObstacles(scene.clutter); });
  CHECK(refusalOf([&] { const Cell cell(scene); }).ends_with(ofQuery));
  if (!isVouchedFor) CHECK(refusalAbout(shape, true).empty());
  return ofQuery;
}

}  // namespace

TEST_CASE("an obstacle that is implausibly large, small or far is refused, unless it is vouched for", "[io]") {
  CHECK(refusalAbout(Shape::fromMesh(crateIn(1), makePose({2, 0, 0}))).empty());
  CHECK(refusalAbout(Shape::box({100, 100, 0.1}, makePose({0, 0, -1}))).empty());
  for (const double unit : {0.001, 0.01, 1000.0})
    CHECK_THAT(refusalAbout(Shape::fromMesh(crateIn(unit))), Contains("'crate'") && Contains("`scale"));
  CHECK_THAT(refusalAbout(Shape::box({0.1, 0.1, 0.1}, makePose({300, 0, 0}))), Contains("from the arms"));

  std::vector<Vector3> room = crateIn(1)->vertices;
  room.emplace_back(60, 0, 0);
  for (const double removeKnown : {0.0, 0.03}) {
    CHECK(refusalAbout(Shape::fromMesh(voxelMesh(room, 0.02, removeKnown))).empty());
    CHECK_THAT(refusalAbout(Shape::fromMesh(voxelMesh(crateIn(0.001)->vertices, 0.02, removeKnown))),
               Contains("`scale"));
    CHECK_THAT(refusalAbout(Shape::fromMesh(voxelMesh({}, 0.02, removeKnown))), Contains("may_be_empty"));
  }
  CHECK_THROWS_WITH(voxelMesh({{0, 0, 1500}}, 0.02), Contains("`scale"));
  CHECK_THAT(refusalAbout(Shape::fromMesh(voxelMesh(std::vector(200, Vector3(0, 0, 0.001)), 0.02))),
             Contains("`scale`"));
}

TEST_CASE("a centre of mass that would be a guess is refused", "[io]") {
  Scene scene = modelScene("stool");
  Mesh mesh = *crateIn(1);
  const auto refusal = [&] {
    scene.object.mesh = Shape::fromMesh(std::make_shared<Mesh>(mesh));
    return refusalOf([&] { const Cell cell(scene); });
  };
  scene.object.com.reset();
  CHECK(refusal().empty());
  mesh.triangles.pop_back();
  CHECK_THAT(refusal(), Contains("`object.com`"));
  scene.object.com = Vector3::Zero();
  CHECK(refusal().empty());
}

TEST_CASE("a raw scan loses what an exhaustive search finds near the known bodies", "[io]") {
  constexpr double kVoxel = 0.01;
  constexpr double kRange = 0.03;
  Scene scene = modelScene("stool");
  const Vector3 size(0.3, 0.2, 0.25);
  scene.object.mesh = boxMesh(size);
  scene.object.com.reset();
  const Cell cell(scene);
  Random random(1);
  Configuration start = cell.model().home(makePose({0.1, 0, 0.3}, {0.3, 0, 1}));
  start.arms[0] = randomJoints(*scene.arms[0], random);
  std::vector<Shape> known{Shape::box(size, start.object), Shape::box(scene.supports[0].size, scene.supports[0].pose)};
  for (int a = 0; a < 2; ++a) {
    const std::vector<Pose> poses = scene.arms[a]->linkPoses(start.arms[a], start.grippers[a]);
    for (std::size_t i = 0; i < poses.size(); ++i)
      for (const Shape& shape : scene.arms[a]->links[i].shapes) known.emplace_back(shape).pose = poses[i] * shape.pose;
  }
  const Pose camera = makePose({0.2, 0.1, 1}, {3, 0.2, 0.5});
  std::vector<Vector3> all;
  std::vector<Vector3> unknown;
  while (all.size() < 3000) {
    const Vector3 point = known[random.below(known.size())].pose *
                          Vector3::NullaryExpr([&] { return random.uniform(-0.15, 0.15); }).eval();

    double gap = INFINITY;
    for (const Shape& shape : known)
      gap = std::min(gap, separationOf(shape, shape.pose, Shape::sphere(1e-4), makePose(point)).metres);
    if (std::abs(gap - kRange) < 1e-3) continue;
    all.push_back(camera.inverse() * point);
    if (gap > kRange) unknown.push_back(all.back());
  }
  CHECK((unknown.size() > 500 && unknown.size() < 2500));
  const CellPtr started =
      cell.withObstacles({{"scan", Shape::fromMesh(voxelMesh(all, kVoxel, kRange, kRange), camera)}})
          ->startingAt(start);
  CHECK((allObstaclesOf(started->scene()).back().shape.mesh->vertices == voxelMesh(unknown, kVoxel)->vertices));
}

TEST_CASE("a raw scan is planned in, whether the scene or the query names it", "[io]") {
  const Scratch scratch;
  const CellPtr bare = modelCell("stool");
  const Query across{makePose({-0.3, 0, 0}), makePose({0.3, 0, 0})};
  std::vector<Vector3> points;
  for (const Vector3& corner : bare->model().object.surface->vertices)
    points.emplace_back(1e3 * (across.from * corner));
  for (int y = -150; y <= 150; y += 10) {
    for (int x = -600; x <= 600; x += 20) points.emplace_back(x, y, 2);
    for (int z = 0; z < 200; z += 10) points.emplace_back(5, y, z);
  }
  scratch.write("scan.pcd", pcdOf(points));
  const std::string entry = "obstacles:\n  - {name: scan, points: scan.pcd, voxel: 0.02, scale: 0.001";
  const auto added = [&](const std::string& keys) {
    return bare->withObstacles(loadObstacles(scratch.write("today.yaml", entry + keys)));
  };
  CHECK_THAT(solve(added("}"), across).reason, Contains("`remove_known"));

  const std::string raw = ", remove_known: 0.04}\n";
  const CellPtr own = std::make_shared<Cell>(loadScene(scratch.scene("stool", "obstacles:\n", entry + raw)));
  const CellPtr truth = bare->withObstacles({{"wall", Shape::box({0.01, 0.3, 0.14}, makePose({0.005, 0, 0.12}))}});
  const Plan unaware = validPlan(bare, across);
  for (const CellPtr& cell : {added(raw), own}) {
    Plan aware = validPlan(cell, across, modelCertificate("stool"));
    aware.madeWith.clear();  // the true cell has the wall in place of the scan
    CHECK(checkPlan(*truth, aware).value_or("").empty());
    CHECK_THAT(checkPlan(*cell, unaware).value_or(""), Contains("scan"));
    CHECK(leastGap(*cell, unaware).value().metres == 0);
  }
  CHECK_THAT(checkPlan(*own->withObstacles({}), unaware).value_or(""), Contains("scan"));
}

TEST_CASE("a low bar on the table outlasts remove_known", "[io]") {
  std::vector<Vector3> points{{0.3, 0, 0.005}, {0.5, 0, 0.035}};
  const CellPtr cell = modelCell("stool")->withObstacles({{"scan", Shape::fromMesh(voxelMesh(points, 0.02, 0.04))}});
  const CellPtr started = cell->startingAt(cell->home(makePose({-0.3, 0, 0})));
  CHECK((allObstaclesOf(started->scene()).back().shape.mesh->vertices == voxelMesh({points[1]}, 0.02)->vertices));
}

TEST_CASE("an output replaces only its own kind, under any of its names", "[io]") {
  const Scratch scratch;
  scratch.scene("stool");
  scratch.write("certificate.json", sample("certificate_1.json"));
  fs::create_symlink(scratch.write("visual.DAE", "never read"), scratch / "link");
  for (const char* name : {"scene.yaml", "arm.urdf", "certificate.json", "link"}) {
    const std::string before = contentsOf(scratch / name);
    CHECK_THROWS_WITH(savePlan({}, scratch / name), Contains("would be lost"));
    CHECK(contentsOf(scratch / name) == before);
  }
  CHECK_NOTHROW(savePlan({}, scratch.write("plan", sample("plan_1.json"))));
  CHECK_NOTHROW(savePlan({}, scratch.write("empty", "")));
}

}  // namespace ompl::bimanual::test
