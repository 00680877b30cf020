#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/holds/ObjectPath.h"
#include "ompl_bimanual/planning/verdicts/Verdicts.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {

namespace {

CellPtr stoolWith(const std::function<void(Scene&)>& change) {
  Scene scene = modelScene("stool");
  change(scene);
  return std::make_shared<Cell>(scene);
}

CellPtr stoolOnArms(const Scratch& scratch, const std::string& old, const std::string& replacement) {
  scratch.write("arm.urdf", replaced(contentsOf(sourceFile("models/arm.urdf")), old, replacement));
  return std::make_shared<Cell>(loadScene(scratch.scene("stool")));
}

CellPtr stoolOnTorso(const Scratch& scratch) {
  return stoolWith([&](Scene& scene) {
    ArmDescription left{"left",
                        scratch.write("torso.urdf", torsoUrdf()),
                        Pose::Identity(),
                        "l_flange",
                        {0, 0, -0.5, 1, 0, 0.6, 0},
                        {.urdf = sourceFile("models/gripper.urdf"), .force = 100, .friction = 0.5}};
    ArmDescription right = left;
    std::tie(right.name, right.flange) = std::pair("right", "r_flange");
    scene.arms = loadArms({left, right});
  });
}

std::string refusalOf(const CellPtr& cell, const Query& query) {
  const Answer answer = solve(cell, query);
  return (answer.verdict == Answer::Verdict::Infeasible ? "infeasible: " : "other: ") + answer.reason;
}

}  // namespace

//   =========   panel
//    |     |    battens
TEST_CASE("a footprint is the lowest face, clipped to the supports", "[planning]") {
  const CellPtr cell = modelCell("panel");
  const Resting& resting = cell->model().resting;
  CHECK(resting.margin(makePose({0, 0, 0.25})) == Approx(0.115));
  CHECK(resting.margin(makePose({0.41, 0, 0.25})) == Approx(0.04));
  CHECK(resting.margin(makePose({0, 0.125, 0.25})) == Approx(-0.01));
  CHECK(validPlan(cell, {placement(cell, "face_up"), placement(cell, "face_down")}).transfers() >= 1);
  CHECK(validPlan(cell, {placement(cell, "face_up"), makePose({0.35, 0, 0.25})}).transfers() == 1);
  CHECK_THAT(refusalOf(cell, {placement(cell, "face_up"), makePose({0, 0.125, 0.25})}),
             Contains("infeasible: the goal is off the support"));

  const Scratch scratch;
  const Scene bridging = loadScene(scratch.scene("panel", "face_up: {xyz: [0, 0, 0.25]}", "face_up: {down: -z}"));
  CHECK(bridging.placements.at("face_up").translation().z() == Approx(0.25));
}

TEST_CASE("a pipe on its side is said to roll", "[planning]") {
  const CellPtr cell = stoolWith([](Scene& scene) {
    scene.object = {.mass = 1,
                    .com = {},
                    .boxes = {},
                    .mesh = Shape::fromMesh(std::make_shared<Mesh>(surfaceOf(std::array{Shape::cylinder(0.03, 0.5)}))),
                    .grasps = {},
                    .noTouch = {},
                    .noRest = {},
                    .inertia = {}};
  });
  CHECK_THAT(refusalOf(cell, {makePose({0, 0, 0.03}, {kPi / 2, 0, 0}), makePose({0, 0, 0.25})}), Contains("rolls"));
}

TEST_CASE("a fixture may have the face that is named as a support", "[planning]") {
  const double proud = GENERATE(-0.0005, 0.0, 0.0009);
  const bool isMesh = GENERATE(false, true);
  const Pose pose = makePose({0, 0, proud - 0.35});
  const CellPtr cell = stoolWith([&](Scene& scene) {
    scene.obstacles.push_back({"desk", isMesh ? boxMesh({3, 2, 0.7}, pose) : Shape::box({3, 2, 0.7}, pose)});
    scene.settings.clearance = 0.01;
  });
  validPlan(cell, {placement(cell, "upright"), placement(cell, "on_back")});
  // Beside the support, the desk is as hard as ever.
  const Configuration sunk = cell->model().home(makePose({1.25, 0, -0.003}));
  CHECK(!cell->model().fast.isFree(sunk, Scope::onlyObject()));
  CHECK_THAT(cell->model().exact().collision(sunk), Contains("desk"));
}

TEST_CASE("the table may be part of the URDF", "[planning]") {
  const Scratch scratch;
  const CellPtr cell = stoolOnArms(
      scratch, R"(<link name="base">)",
      R"(<link name="base"><collision><origin xyz="0 0 -0.025"/><geometry><box size="2 2 0.05"/></geometry></collision>)");
  validPlan(cell, {placement(cell, "upright"), placement(cell, "on_back")});
}

TEST_CASE("a closed mesh is solid, and an open or hollow one is not", "[planning]") {
  const Pose inCrate = makePose({0.45, 0, 0});
  const auto verdictWith = [&](const std::function<void(Mesh&)>& change) {
    Mesh crate = *boxMesh({0.4, 0.4, 0.5}).mesh;
    change(crate);
    const CellPtr cell = stoolWith([&](Scene& scene) {
      scene.obstacles.push_back({"crate", Shape::fromMesh(std::make_shared<Mesh>(crate), makePose({0.45, 0, 0.22}))});
    });
    return refusalOf(cell, {inCrate, inCrate});
  };
  const std::string inside = "infeasible: the start is in collision: the object is inside crate";
  CHECK(verdictWith([](Mesh&) {}) == inside);
  CHECK(verdictWith([](Mesh& mesh) { std::swap(mesh.triangles[3][0], mesh.triangles[3][1]); }) == inside);
  CHECK(verdictWith([](Mesh& mesh) { mesh.triangles.pop_back(); }) == "other: ");
  const auto hollowOut = [](Mesh& mesh) {
    for (int i = 0; i < 8; ++i) mesh.vertices.emplace_back(0.97 * mesh.vertices[i]);
    for (int i = 0; i < 12; ++i)
      mesh.triangles.push_back({8 + mesh.triangles[i][1], 8 + mesh.triangles[i][0], 8 + mesh.triangles[i][2]});
  };
  CHECK(verdictWith(hollowOut) == "other: ");

  const Plan stay = validPlan(modelCell("stool"), {inCrate, inCrate});
  const CellPtr crated = stoolWith(
      [](Scene& scene) { scene.obstacles.push_back({"crate", boxMesh({0.4, 0.4, 0.5}, makePose({0.45, 0, 0.22}))}); });
  CHECK_THAT(checkPlan(*crated, stay).value_or(""), Contains("inside crate"));
  CHECK_THROWS_WITH(stoolWith([](Scene& scene) { scene.obstacles.push_back({"hall", boxMesh({9, 9, 9})}); }),
                    Contains("inside hall"));
}

TEST_CASE("a contact at home is exempt only if it is by design", "[planning]") {
  const Scratch scratch;
  CHECK_THROWS_WITH(Cell(loadScene(scratch.scene("stool", "[0, -0.5, 1, 0, 0.6, 0]", "[0, -0.5, 2.7, 0, 2, 0]"))),
                    Contains("home") && Contains("hits left/"));
}

TEST_CASE("check knows what can be dragged", "[planning]") {
  const Plan slide = validPlan(modelCell("stool"), {Pose::Identity(), makePose({0.1, 0, 0})});
  CHECK_THAT(checkPlan(*stoolWith([](Scene& scene) { scene.object.mass = 5000; }), slide).value_or(""),
             Contains("cannot drag"));
}

TEST_CASE("a held waist proves only what its whole travel does, and may read a little off", "[planning]") {
  const Scratch scratch;
  const CellPtr cell = stoolOnTorso(scratch);
  CHECK_THAT(refusalOf(cell, {Pose::Identity(), makePose({0.55, 0.55, 0})}),
             Contains("other: ") && Contains("waist at 0"));
  CHECK_THAT(refusalOf(cell, {Pose::Identity(), makePose({0.8, 0.8, 0})}),
             Contains("infeasible: ") && Contains("no value of the joints that both arms share"));
  std::array arms = cell->home(Pose::Identity()).arms;
  arms[0][0] = arms[1][0] = 2e-5;
  CHECK_THAT(validPlan(cell, {.to = makePose({0.1, 0, 0}), .fromArms = arms}).adjustments.at(0), Contains("waist"));
  arms[0][0] = 0.01;
  CHECK_THROWS_WITH(solve(cell, {.fromArms = arms}), Contains("0.01 off its `home`"));
}

TEST_CASE("a joint on its stop, or a hair past it, plans", "[planning]") {
  const CellPtr cell = modelCell("stool");
  const double past = GENERATE(0.0, 0.0015);
  std::array arms = cell->home(Pose::Identity()).arms;
  arms[0][0] = 2.967 + past;
  const Plan plan = validPlan(cell, {.to = makePose({0.1, 0, 0}), .fromArms = arms, .toArms = arms});
  CHECK(plan.adjustments.size() == (past > 0 ? 2 : 0));
  arms[0][0] = 3.1;
  CHECK_THROWS_WITH(solve(cell, {.fromArms = arms}), Contains("joint_1 at 3.1, which is 0.13 past"));
}

TEST_CASE("an endless joint keeps its turns, unless the goal has others", "[planning]") {
  const Scratch scratch;
  const CellPtr cell = stoolOnArms(scratch, R"(joint_6" type="revolute)", R"(joint_6" type="continuous)");
  std::array arms = cell->home(Pose::Identity()).arms;
  arms[1][5] = 12.6;
  for (const Segment& segment :
       validPlan(cell, {.to = makePose({0.1, 0, 0}), .fromArms = arms, .toArms = arms}).segments)
    for (const Waypoint& waypoint : segment.waypoints)
      REQUIRE(std::abs(waypoint.configuration.arms[1][5] - 12.6) < kTurn + 0.1);
  const Plan home = validPlan(cell, {.to = makePose({0.1, 0, 0}), .fromArms = arms});
  CHECK((home.fromArms.value()[1][5] == Approx(12.6) && !home.toArms));
}

TEST_CASE("a measured pose snaps to its placement, if it is near", "[planning]") {
  const CellPtr cell = modelCell("stool");
  const Plan plan = validPlan(
      cell, {.from = makePose({0, 0, 0.003}, {0.017, -0.01, 0}), .to = placement(cell, "on_back"), .snap = true});
  CHECK(isNear(plan.segments[0].waypoints[0].configuration.object, Pose::Identity(), 0.01, 0.001));
  CHECK_THAT(plan.adjustments.at(0), Contains("the start was moved"));
  CHECK_THAT(refusalOf(cell, {.from = makePose({0, 0, 0.03}), .snap = true}),
             Contains("infeasible: ") && Contains("30.0 mm"));
}

TEST_CASE("no query is refused whose ends a valid motion joins", "[planning]") {
  Random random(GENERATE(range(1, 13)));
  // Narrow tables, objects near the most that can be moved, thick parts, and fixtures that are flush or near.
  Scene scene = modelScene(random.below(2) == 0 ? "stool" : "side_frame");
  scene.supports[0].size.x() = random.uniform(0.3, 1.6);
  scene.supports[0].friction = random.uniform(0.01, 0.2);
  scene.object.mass = std::pow(10, random.uniform(0, 1.8));
  scene.obstacles.push_back(
      {"desk", boxMesh({scene.supports[0].size.x(), 2, 0.5}, makePose({0, 0, random.uniform(-0.251, -0.2492)}))});
  scene.obstacles.push_back(
      {"crate", boxMesh({0.2, 0.2, 0.2}, makePose({random.uniform(0.5, 0.8), random.uniform(-0.3, 0.3), 0.1}))});
  for (Shape& box : scene.object.boxes) box.size = box.size.cwiseMax(random.uniform(0, 0.05));
  const auto cell = std::make_shared<Cell>(scene);
  const CellModel& model = cell->model();
  const Search search{model, *model.grasping.grasps()};
  const auto draw = [&](int placementClass) {
    return model.resting.poseAt({placementClass, 0},
                                {random.uniform(-0.7, 0.7), random.uniform(-0.25, 0.25), random.uniform(0, kTurn)});
  };

  int walked = 0;
  for (int attempt = 0; attempt < 600 && walked < 5; ++attempt) {
    const int first = static_cast<int>(random.below(model.resting.classes().size()));
    const Pose from = draw(first);
    const bool slides = attempt % 3 != 0;
    const Pose to = slides ? interpolate(from, draw(first), 0.2)
                           : draw(static_cast<int>(random.below(model.resting.classes().size())));
    const auto path = slides ? straightPath(model, from, to) : clearFlipPath(model, from, to);
    if (!model.resting.isStable(from) || !model.resting.isStable(to) || !path ||
        !model.validator.isValidForObject(*path))
      continue;
    HoldsAtPose here(search, from);
    const auto transfer = findTransfer(here, *path, {.trials = 10});
    if (!transfer) continue;
    ++walked;
    SearchMemory memory{random};
    const auto refusal = refuse({cell, transfer->motion.front(), transfer->motion.back(), {}, true, never, memory});
    REQUIRE((refusal ? refusal->reason : "").empty());
  }
  CHECK(walked > 0);
}

TEST_CASE("check finds each rule broken, wherever in a plan that is", "[planning]") {
  const CellPtr cell = modelCell("stool");
  const auto seed = GENERATE(range(1U, 5U));
  Random random(seed);
  const Query query{makePose({random.uniform(-0.2, 0.2), 0, 0}, {0, 0, random.uniform(0, kTurn)}),
                    placement(cell, "on_back")};
  const Plan good = validPlan(cell, query, modelCertificate("stool"), {seed});
  const auto somewhere = [&](Plan& plan, std::size_t parity) -> Waypoint& {
    auto& waypoints = plan.segments[2 * random.below(plan.segments.size() / 2) + parity].waypoints;
    return waypoints[1 + random.below(waypoints.size() - 2)];
  };
  const auto isRefused = [&](const std::function<void(Plan&)>& spoil) {
    Plan plan = good;
    spoil(plan);
    return checkPlan(*cell, plan, {query.from, query.to}).has_value();
  };
  const std::size_t arm = random.below(2);
  const auto joint = static_cast<int>(random.below(6));
  CHECK(isRefused([&](Plan& plan) { plan.segments.back().waypoints.back().configuration.arms[arm][joint] += 2e-5; }));
  CHECK(isRefused([&](Plan& plan) { somewhere(plan, 0).configuration.arms[arm][joint] += 0.5; }));
  CHECK(isRefused([&](Plan& plan) { somewhere(plan, 0).configuration.object.translation().x() += 1e-4; }));
  CHECK(isRefused([&](Plan& plan) { somewhere(plan, 1).configuration.object.translation().y() += 1e-3; }));

  Plan plan = good;
  const Configuration& state = somewhere(plan, random.below(2)).configuration;
  const Vector3 inPalm = cell->toolPose(static_cast<int>(arm), state.arms[arm]) * Vector3(0, 0, -0.1);
  const CellPtr blocked = stoolWith([&](Scene& scene) {
    scene.obstacles.push_back({"pea", Shape::sphere(0.002, makePose(inPalm))});
    for (auto& model : scene.arms) {
      auto turned = std::make_shared<Arm>(*model);
      turned->home[0] = 2.9;
      model = turned;
    }
  });
  plan.fromArms = plan.toArms = cell->home(query.from).arms;
  CHECK_THAT(checkPlan(*blocked, plan).value_or(""), Contains("pea"));
  CHECK_THAT(checkPlan(*stoolWith([](Scene& scene) { scene.object.mass = 300; }), good).value_or(""),
             Contains("cannot"));
}

}  // namespace ompl::bimanual::test
