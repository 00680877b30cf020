// Level carries, lifts, nests, goals that are sets, and stops on the way.

#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

std::vector<Pose> objectPosesOf(const Plan& plan) {
  std::vector<Pose> poses;
  for (const Segment& segment : plan.segments)
    for (const Waypoint& waypoint : segment.waypoints) poses.push_back(waypoint.configuration.object);
  return poses;
}

/// The tote's origin is on its bottom, so this needs none of the product's rules.
void requireLevelAndLifted(const Plan& plan) {
  const std::vector<Pose> poses = objectPosesOf(plan);
  for (std::size_t i = 1; i < poses.size(); ++i) {
    REQUIRE(poses[i](2, 2) >= std::cos(3.05 * kPi / 180));
    if (poses[i](2, 3) < 0.028) REQUIRE((poses[i].translation() - poses[i - 1].translation()).head<2>().norm() < 1e-4);
  }
}

Query toteQuery(const std::string& from, const std::string& to) {
  const Scene& scene = modelCell("tote")->scene();
  return {placementOf(scene, from), placementOf(scene, to)};
}

std::string faultIn(const Scene& scene, const Plan& plan) { return checkPlan(Cell(scene), plan).value_or(""); }

}  // namespace

TEST_CASE("a tote stays level, and is lifted, on every route", "[query]") {
  const CellPtr cell = modelCell("tote");
  CHECK(cell->placementClasses().size() == 1);
  for (const char* goal : {"across", "pocket", "-0.3,-0.1,0,0,0,2"}) {
    for (const Query::Route route : {Query::Route::Certified, Query::Route::Improved}) {
      INFO(goal);
      Query query = toteQuery("on_table", goal);
      query.route = route;
      query.effort = 3;
      requireLevelAndLifted(validPlan(cell, query, modelCertificate("tote")));
    }
  }
}

TEST_CASE("a complete certificate joins the nest, and opens again whole", "[query]") {
  const Scratch scratch;
  const CellPtr cell = modelCell("tote");
  saveCertificate(modelCertificate("tote"), scratch / "certificate");
  const Certificate certificate = loadCertificate(*cell, scratch / "certificate");
  CHECK(certificate.whyIncomplete().empty());
  CHECK(checkCertificate(*cell, certificate).value_or("").empty());
  const auto& components = certificate.data().graspable.components;
  CHECK(std::ranges::any_of(components, [](const Component& each) { return each.level.nest == 0 && each.group == 0; }));

  Scene other = cell->scene();
  other.nests[0].depth = 0.06;
  CHECK_THROWS_AS(loadCertificate(Cell(other), scratch / "certificate"), InputError);
}

TEST_CASE("check faults a tilt, a drag and a slanting way out of a nest", "[query]") {
  const CellPtr stool = modelCell("stool");
  const Plan flip = validPlan(stool, {placement(stool, "upright"), placement(stool, "on_back")});
  Scene scene = stool->scene();
  scene.object.maxTilt = 1.4;
  CHECK_THAT(faultIn(scene, flip), Contains("max_tilt"));
  scene = stool->scene();
  scene.settings.lift = 0.1;
  CHECK_THAT(faultIn(scene, flip), Contains("`lift`"));
  scene = stool->scene();
  scene.nests.push_back({"stand", placement(stool, "upright"), Vector3::UnitZ(), 0.1});
  CHECK_THAT(faultIn(scene, flip), Contains("straight out of 'stand'"));
}

TEST_CASE("a goal past max_tilt is infeasible, and such a start is bad input", "[query]") {
  const std::string overturned = "-0.2,0,0.17,3.141593,0,0";
  const Answer answer = solve(modelCell("tote"), toteQuery("on_table", overturned));
  CHECK(answer.verdict == Answer::Verdict::Infeasible);
  CHECK_THAT(answer.reason, Contains("max_tilt"));
  CHECK_THROWS_WITH(solve(modelCell("tote"), toteQuery(overturned, "on_table")), Contains("max_tilt"));
}

TEST_CASE("bad nests, regions and symmetries are refused by name", "[query]") {
  const auto [old, replacement, expected] = GENERATE(table<std::string, std::string, std::string>({
      {"xyz: [0.35, 0, 0], depth", "xyz: [0.36, 0, 0], depth", "in 'pocket', the object hits front"},
      {"[front, back,", "[frnt, back,", "there is no obstacle or support 'frnt'"},
      {"depth: 0.05", "depth: 0.01", "make `depth` larger"},
      {"name: pocket", "name: across", "already"},
      {"x: [-0.5, -0.35]", "x: [-0.35, -0.5]", "is empty"},
      {"like: on_table", "like: on_tabel", "no placement 'on_tabel'"},
      {"max_tilt: 3deg", "max_tilt: 30", "degrees"},
      {"order: 2", "order: 0", "order"},
  }));
  const Scratch scratch;
  CHECK_THROWS_WITH(Cell(loadScene(scratch.scene("tote", old, replacement))),
                    Contains(expected) && Contains("scene.yaml:"));
}

TEST_CASE("a query brings a support and a sloping nest, with no new certificate", "[query]") {
  const Pose onRack = makePose({-0.3, 0, 0.12}, {0, 0.04, 0});
  const Additions stack{.supports = {{"below", {0.3, 0.4, 0.1}, makePose({-0.3, 0, 0.05})}}};
  const Additions rack{.obstacles = {{"rollers", Shape::box({0.3, 0.4, 0.02}, onRack * makePose({0, 0, -0.01}))}},
                       .nests = {{"rack", onRack, onRack.linear().col(2), 0.02, {"rollers"}}}};
  Query query = toteQuery("pocket", "-0.3,0,0.1,0,0,0");
  CHECK(solve(modelCell("tote"), query, modelCertificate("tote")).verdict == Answer::Verdict::Infeasible);
  validPlan(modelCell("tote")->withAdditions(stack), query, modelCertificate("tote"));
  query.to = onRack;
  CHECK_THAT(solve(modelCell("tote"), query, modelCertificate("tote")).reason, Contains("`nests`"));
  CHECK(isSame(objectPosesOf(validPlan(modelCell("tote")->withAdditions(rack), query, modelCertificate("tote"))).back(),
               onRack));
}

TEST_CASE("a region is met at its near side", "[query]") {
  const CellPtr cell = modelCell("tote");
  Query query = toteQuery("across", "across");
  query.toRegion = cell->scene().regions.at("bay");
  const Answer answer = solve(cell, query, modelCertificate("tote"));
  REQUIRE(answer.verdict == Answer::Verdict::Solved);
  CHECK(checkPlan(*cell, answer.plan, {.toRegion = query.toRegion}).value_or("").empty());
  const Pose end = objectPosesOf(answer.plan).back();
  CHECK(end(0, 3) <= -0.35 + 1e-9);
  CHECK(end(0, 3) >= -0.43);
  CHECK(std::abs(end(1, 0)) <= std::sin(20 * kPi / 180) + 1e-9);
  query.toRegion->x = {-0.6, -0.5};
  CHECK(checkPlan(*cell, answer.plan, {.toRegion = query.toRegion}).has_value());
}

TEST_CASE("a symmetric object is not turned for nothing", "[query]") {
  Scene scene = modelScene("stool");
  const std::optional<int> order = GENERATE(std::optional(4), std::optional<int>());
  scene.object.symmetry = {{Vector3::UnitZ(), order}};
  const Plan plan =
      validPlan(std::make_shared<Cell>(scene), {Pose::Identity(), makePose({0.1, 0, 0}, {0, 0, kPi + 0.1})});
  CHECK(isNear(objectPosesOf(plan).back(), makePose({0.1, 0, 0}, {0, 0, order ? 0.1 : 0}), 1e-6, order ? 1e-6 : 0.6));
}

TEST_CASE("a stop on the way is quicker than two plans, and check looks for it", "[query]") {
  const CellPtr cell = modelCell("tote");
  const Certificate& certificate = modelCertificate("tote");
  Query query = toteQuery("on_table", "pocket");
  query.via = {placement(cell, "across")};
  const Plan whole = validPlan(cell, query, certificate);
  requireLevelAndLifted(whole);
  CHECK(checkPlan(*cell, whole, {.via = query.via}).value_or("").empty());
  CHECK(checkPlan(*cell, whole, {.via = {makePose({-0.4, 0.1, 0})}}).has_value());
  CHECK(whole.duration() < validPlan(cell, toteQuery("on_table", "across"), certificate).duration() +
                               validPlan(cell, toteQuery("across", "pocket"), certificate).duration());
}

TEST_CASE("the grasps of a level carry have reserve, and no more than their friction gives", "[query]") {
  const CellPtr cell = modelCell("tote");
  // Four pads of 100 N, with a friction of 0.5.
  const double most = 4 * 100 * 0.5 / (3 * 9.81);
  for (std::uint32_t seed = 1; seed <= 3; ++seed) {
    const Plan plan =
        validPlan(cell, toteQuery("on_table", "-0.1,0,0,0,0,0"), modelCertificate("tote"), {.seed = seed});
    const double weights = leastCarry(*cell, plan).value_or(LeastCarry{0, 0}).weights;
    CHECK(weights >= 3);
    CHECK(weights <= most + 1e-6);
  }
}

}  // namespace ompl::bimanual::test
