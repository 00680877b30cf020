#include <ompl/geometric/SimpleSetup.h>
#include "ompl_bimanual/base/geometry/Shells.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/planners/LocalPlanners.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"
#include "ompl_bimanual/trajectory/Export.h"
#include "tests/support/OmplSupport.h"

namespace ompl::bimanual::test {

namespace {

const Configuration& firstOf(const Plan& plan) { return plan.segments.front().waypoints.front().configuration; }
const Configuration& lastOf(const Plan& plan) { return plan.segments.back().waypoints.back().configuration; }

Plan throughFile(const Plan& plan) {
  const Scratch scratch;
  savePlan(plan, scratch / "plan");
  return loadPlan(scratch / "plan");
}

}  // namespace

TEST_CASE("a sign that no hold can turn over is turned with a regrasp on the way", "[query]") {
  Scene scene = modelScene("sign");
  const CellPtr cell = modelCell("sign");
  const Scratch scratch;
  saveCertificate(modelCertificate("sign"), scratch / "certificate");
  const Certificate certificate = loadCertificate(*cell, scratch / "certificate");
  CHECK(certificate.isComplete());
  CHECK(checkCertificate(*cell, certificate) == std::nullopt);

  Plan plan = throughFile(validPlan(cell, {placement(cell, "face_up"), placement(cell, "face_down")}, certificate));
  CHECK_NOTHROW(exportRos2(*cell, plan, scratch / "steps"));
  const auto regrasp = std::ranges::find(plan.segments, Segment::Kind::Regrasp, &Segment::kind);
  REQUIRE(regrasp != plan.segments.end());

  const Waypoints& flip = std::ranges::find_if(certificate.data().roadmap.transfers, [](const StoredTransfer& stored) {
                            return !packGrips(stored.motion).empty();
                          })->motion;
  CCPlanner planner(makeSpaceInformation(std::make_shared<BimanualStateSpace>(cell)));
  planner.setMaxIterations(1);
  REQUIRE(solveWith(planner, flip.front(),
                    std::make_shared<PlacementGoal>(planner.getSpaceInformation(), flip.back().object), never));
  CHECK(planner.getProblemDefinition()->getSolutionPath()->check());

  scene.object.mass = 3;
  CHECK_THAT(checkPlan(Cell(scene), plan).value_or(""), Contains("cannot keep the object still alone"));
  regrasp->holding = 1 - regrasp->holding;
  CHECK_THAT(checkPlan(*cell, plan).value_or(""), Contains("moves while it holds"));
  scene = modelScene("sign");
  scene.settings.oneArmRegrasp = false;
  const auto twoHanded = std::make_shared<Cell>(scene);
  const Certificate refined = certify(twoHanded);
  CHECK(std::ranges::all_of(refined.data().roadmap.transfers,
                            [](const StoredTransfer& stored) { return packGrips(stored.motion).empty(); }));
  // Without a regrasp, only slanted grasps turn it over.
  CHECK((*refined.data().grasps)[0].size() > (*twoHanded->model().grasping.grasps())[0].size());
}

TEST_CASE("a plan ends held, and the next goes on from there", "[query]") {
  const CellPtr cell = modelCell("stool");
  const Pose aloft = makePose({-0.1, 0, 0.3}, {0, GENERATE(0.0, 0.7), 0});
  const Plan there = throughFile(validPlan(cell, {.from = placement(cell, "on_back"), .to = aloft, .toHeld = true}));
  CHECK((there.toHeld && !there.fromHeld));
  const Plan on = validPlan(
      cell, {.from = aloft, .to = shifted(aloft, {0.05, 0, 0.05}), .fromHeld = lastOf(there), .toHeld = true});
  CHECK(on.segments.size() == 1);
  Plan down = validPlan(cell, {.from = lastOf(on).object, .to = placement(cell, "upside_down"), .fromHeld = lastOf(on)},
                        modelCertificate("stool"));
  CHECK(isSame(firstOf(down), lastOf(on)));
  down.fromHeld = false;
  CHECK_THAT(checkPlan(*cell, down).value_or(""), Contains("does not rest"));

  const auto space = std::make_shared<BimanualStateSpace>(cell);
  geometric::SimpleSetup setup(makeSpaceInformation(space));
  setup.setPlanner(std::make_shared<ManipulationPlanner>(setup.getSpaceInformation()));
  setup.setStartAndGoalStates(stateOf(space, cell->home(placement(cell, "on_left"))), stateOf(space, lastOf(there)));
  REQUIRE(setup.solve(kPatience) == base::PlannerStatus::EXACT_SOLUTION);
  CHECK(setup.getSolutionPath().check());
  CHECK(isSame(lastOf(makePlan(setup.getSolutionPath())), lastOf(there)));
}

TEST_CASE("a held goal may name its joint values", "[query]") {
  const CellPtr cell = modelCell("stool");
  Query query{.from = placement(cell, "on_back"), .to = makePose({-0.1, 0, GENERATE(0.0, 0.3)}), .toHeld = true};
  const Configuration wanted = lastOf(validPlan(cell, query));
  query.from = placement(cell, "on_left");
  query.toArms = wanted.arms;
  const Plan plan = validPlan(cell, query);
  CHECK(plan.toHeld);
  CHECK(joined(lastOf(plan).arms).isApprox(joined(wanted.arms), 1e-6));
  query.toArms = cell->home(query.from).arms;
  CHECK_THROWS_WITH(solve(cell, query), Contains("cannot hold the object"));
}

TEST_CASE("a held goal that cannot be gets its reason", "[query]") {
  const auto reasonFor = [](const Vector3& at) {
    return solve(modelCell("stool"), {.to = makePose(at), .toHeld = true}).reason;
  };
  CHECK_THAT(reasonFor({0, 0, 3}), Contains("out of the reach"));
  CHECK_THAT(reasonFor({0, 0, -0.01}), Contains("hits table"));
  CHECK(validPlan(modelCell("stool"), {.toHeld = true}).toHeld);
}

TEST_CASE("a certificate outlives clutter, and says whether it was enough", "[query]") {
  const CellPtr bare = modelCell("stool");
  const Query across{makePose({-0.3, 0, 0}), makePose({0.3, 0, 0})};
  const Obstacle crate{"crate", Shape::box({0.06, 0.3, 0.2}, makePose({0, 0, 0.1}))};
  const CellPtr cluttered = bare->withObstacles({crate});
  const Plan plain = validPlan(bare, across, modelCertificate("stool"));
  CHECK(!plain.guaranteeHeld);
  CHECK_THAT(checkPlan(*cluttered, plain).value_or(""), Contains("crate"));
  CHECK(validPlan(cluttered, across, modelCertificate("stool")).guaranteeHeld == false);
  CHECK(validPlan(bare->withObstacles({{"far", Shape::sphere(0.1, makePose({0, 0, 3}))}}), across,
                  modelCertificate("stool"))
            .guaranteeHeld == true);
  CHECK_THROWS_WITH(certify(cluttered), Contains("come and go"));
  const CellPtr blocked =
      bare->withObstacles({{"ball", Shape::sphere(0.1, bare->toolPose(0, bare->home(across.from).arms[0]))}});
  CHECK_THAT(solve(blocked, across).reason, Contains("start is in collision") && Contains("ball"));
}

TEST_CASE("a cloud reads alike in each encoding, and its voxels hold its points", "[query]") {
  const std::array<float, 6> rows{0.5F, -1.25F, 2, 0.5F, 0.25F, NAN};
  const std::string little(reinterpret_cast<const char*>(rows.data()), sizeof rows);
  std::string big = little;
  for (auto at = big.begin(); at != big.end(); at += 4) std::reverse(at, at + 4);
  // By columns: four literals, a copy of them, and sixteen literals.
  const std::string packed = std::string(8, '\0') + '\3' + little.substr(0, 4) + "\x40\x03\x0f" + little.substr(4, 4) +
                             little.substr(16, 4) + little.substr(8, 4) + little.substr(20, 4);
  const std::string pcd = "# .PCD v0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS 2\nDATA ";
  const auto ply = [](const std::string& format) {
    return "ply\nformat " + format +
           " 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
  };
  const std::string text = "0.5 -1.25 2\r\n0.5\t0.25 nan\n";
  const Scratch scratch;
  const std::array files{pcd + "ascii\n" + text,
                         pcd + "binary\n" + little,
                         pcd + "binary_compressed\n" + packed,
                         "\xEF\xBB\xBF" + ply("ascii") + text,
                         ply("binary_little_endian") + little,
                         ply("binary_big_endian") + big};
  for (const std::string& file : files) {
    CHECK((loadPoints(scratch.write("cloud", file)) == std::vector<Vector3>{{0.5, -1.25, 2}}));
    CHECK_THROWS_AS(loadPoints(scratch.write("cloud", file.substr(0, file.size() - 6))), InputError);
  }

  Random random(1);
  std::vector<Vector3> points(200);
  for (Vector3& point : points) point = Vector3::NullaryExpr([&] { return random.uniform(-0.1, 0.1); });
  const auto mesh = voxelMesh(points, 0.03);
  const Shells shells(*mesh);
  CHECK(std::ranges::all_of(points, [&](const Vector3& point) { return shells.enclose(point); }));
  CHECK(!shells.enclose({0.125, 0.01, 0.01}));
}

}  // namespace ompl::bimanual::test
