#include "ompl_bimanual/io/certificates/CertificateFields.h"
#include "ompl_bimanual/io/certificates/CertificateJson.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/planning/certificate/Groups.h"
#include "tests/support/OmplSupport.h"

namespace ompl::bimanual::test {
namespace {

const fs::path kSmallScene = sourceFile("tests/formats/scene_1.yaml");
const fs::path kSample = sourceFile("tests/formats/certificate_4.json");

CellPtr smallCell() { return std::make_shared<Cell>(loadScene(kSmallScene)); }

}  // namespace

TEST_CASE("a certificate joins all six classes, and verifies after saving", "[certificate]") {
  const Certificate& certificate = modelCertificate("stool");
  CHECK((certificate.isComplete() && certificate.classes() == 6 && certificate.transfers() >= 5));
  CHECK(certificate.coverage() >= 0.99);
  const Scratch scratch;
  saveCertificate(certificate, scratch / "stool");
  const Cell fresh(modelScene("stool"));
  const Certificate loaded = loadCertificate(fresh, scratch / "stool");
  CHECK(toJson(loaded) == toJson(certificate));
  CHECK(checkCertificate(fresh, loaded, {.timeLimit = 1e4}) == std::nullopt);
}

TEST_CASE("the bytes of a certificate do not depend on the threads", "[certificate]") {
  const Scratch scratch;
  for (const int threads : {1, 2})
    saveCertificate(certify(smallCell(), {.seed = 3, .threads = threads}), scratch / std::to_string(threads));
  CHECK(contentsOf(scratch / "1") == contentsOf(scratch / "2"));
}

TEST_CASE("a cell far from the world's origin gets a complete certificate", "[certificate]") {
  const Vector3 far(900, 300, 0);
  const Scratch scratch;
  for (const std::string name : {"arm.urdf", "gripper.urdf"})
    scratch.write(name, contentsOf(kSmallScene.parent_path() / name));
  const std::string text = replaced(replaced(contentsOf(kSmallScene), "[0, 0.536, 0]", "[900, 300.536, 0]"),
                                    "[0, -0.536, 0]", "[900, 299.464, 0]");
  Scene scene = loadScene(scratch.write("far.yaml", text));
  scene.supports[0].pose.pretranslate(far);
  scene.obstacles[0].shape.pose.pretranslate(far);
  scene.settings.lift = 0.03;
  CHECK(certify(std::make_shared<Cell>(scene), {.timeLimit = 1e4}).whyIncomplete().empty());
}

TEST_CASE("no plan uses a spoiled patch, transit or transfer", "[certificate]") {
  using Forgery = std::function<void(Json&)>;
  const auto change = []<typename Number>(Json& text, Number /*type*/, auto work) {
    std::vector<Number> numbers = unpacked<Number>(text.get<std::string>()).value();
    work(numbers);
    text = packed(numbers);
  };
  const auto [wanted, forge] = GENERATE_COPY(table<std::string, Forgery>(
      {{"transfer 0: the chain opens",
        [=](Json& file) {
          change(file["transfers"][0]["waypoints"], 0.F, [](auto& rows) { rows.at(19 * 5 + 8) += 0.01F; });
        }},
       {"transit ",
        [=](Json& file) {
          // Each shoulder leans into the table.
          change(file["levels"][0]["transit_waypoints"], std::int16_t{}, [](auto& rows) {
            for (std::size_t i = 1; i < rows.size(); i += 12) rows[i] += 1500;
          });
        }},
       {"patch ", [=](Json& file) {
          // A last node a whole turn of the wrist from its parent.
          change(file["levels"][1]["seeds"], std::int16_t{}, [](auto& rows) { rows.back() += 6283; });
          file["levels"][1]["transits"] = file["levels"][1]["transit_waypoints"] = "";
        }}}));
  Json file = readJson(kSample);
  forge(file);
  seal(file);
  const CellPtr cell = smallCell();
  const Certificate forged = certificateFrom(*cell, file, "forged");
  const Answer answer =
      solve(cell, {.from = placement(cell, "turned"), .to = placement(cell, "on_front"), .effort = 0}, forged);
  INFO(wanted << answer.reason);
  CHECK(checkPlan(*cell, answer.plan).value_or("").empty());
}

TEST_CASE("an object that cannot be moved has no complete certificate, and the search soon ends", "[certificate]") {
  Scene scene = loadScene(kSmallScene);
  scene.object.mass = 5000;
  const Certificate certificate = certify(std::make_shared<Cell>(scene), {.timeLimit = 1e4});
  CHECK_THAT(certificate.whyIncomplete(), Contains("no way to move it"));
  CHECK(certificate.coverage() < 0.1);
  CHECK(certificate.data().rounds <= 3);
}

TEST_CASE("a changed cell is refused with what changed, and a moved or commented one is not", "[certificate]") {
  const Scratch scratch;
  const auto loadFor = [&](const std::string& file, const std::string& old, const std::string& replacement) {
    for (const std::string name : {"scene_1.yaml", "arm.urdf", "gripper.urdf"}) {
      const std::string text = contentsOf(kSmallScene.parent_path() / name);
      scratch.write(name, name == file ? replaced(text, old, replacement) : text);
    }
    return loadCertificate(Cell(loadScene(scratch / "scene_1.yaml")), kSample);
  };
  CHECK_NOTHROW(loadFor("scene_1.yaml", "name: table", "# moved\n     name: bench"));
  CHECK_NOTHROW(loadFor("scene_1.yaml", "upright: {}", "standing: {xyz: [0.1, 0, 0]}"));
  CHECK_NOTHROW(loadFor("arm.urdf", "<link", "<!-- a note --><link"));
  CHECK_THROWS_WITH(loadFor("scene_1.yaml", "mass: 0.8", "mass: 0.81"), Contains("changed are the object's mass"));
  CHECK_THROWS_WITH(loadFor("scene_1.yaml", "-0.8, 0", "-0.8001, 0"), Contains("changed are the obstacles;"));
  CHECK_THROWS_WITH(loadFor("scene_1.yaml", "friction: 0.4", "friction: 0.5"), Contains("changed are the supports;"));
  CHECK_THROWS_WITH(loadFor("scene_1.yaml", "-0.536", "-0.537"),
                    Contains("changed are the second arm or its gripper;"));
  CHECK_THROWS_WITH(loadFor("gripper.urdf", "0.036 0.11", "0.036 0.12"), Contains("the first arm"));
}

TEST_CASE("the hash covers a mesh's vertices", "[certificate]") {
  const auto hashWith = [](double z) {
    Scene scene = loadScene(kSmallScene);
    scene.obstacles.push_back(
        {"sheet", Shape::fromMesh(std::make_shared<Mesh>(Mesh{{{2, 0, 0}, {2, 1, 0}, {2, 0, z}}, {{0, 1, 2}}}))});
    return dependenciesOf(Cell(scene).model());
  };
  CHECK(hashWith(1) == hashWith(1));
  CHECK(hashWith(1) != hashWith(1.00001));
}

TEST_CASE("a cut or altered file is refused, and a reformatted one is not", "[certificate]") {
  const CellPtr cell = smallCell();
  const Scratch scratch;
  const std::string text = contentsOf(kSample);
  CHECK_THROWS_WITH(loadCertificate(*cell, scratch.write("c", text.substr(0, text.size() / 2))), Contains("cut short"));
  CHECK_THROWS_WITH(loadCertificate(*cell, scratch.write("c", replaced(text, "\"step\":0.15", "\"step\":0.150000001"))),
                    Contains("altered"));
  CHECK_THROWS_WITH(loadCertificate(*cell, sourceFile("tests/formats/plan_1.json")), Contains("not a certificate"));
  CHECK_NOTHROW(loadCertificate(*cell, scratch.write("c", readJson(kSample).dump(2))));
  CHECK_NOTHROW(loadCertificate(*cell, scratch.write("c", nlohmann::json::parse(text).dump())));  // its keys sorted
}

TEST_CASE("a certificate that ran out of time says so, and can be resumed", "[certificate]") {
  const CellPtr cell = smallCell();
  const std::string stage = GENERATE("grasps", "graspable sets: 2 of 2");
  std::atomic<bool> stop = false;
  const Certificate partial =
      certify(cell, {.stop = [&] { return stop.load(); },
                     .progress = [&](const std::string& line) { stop = stop || line.starts_with(stage); }});
  CHECK(!partial.isComplete());
  CHECK_THAT(partial.whyIncomplete(), Contains("time ran out"));
  const Scratch scratch;
  saveCertificate(partial, scratch / "partial");
  CHECK(certify(cell, {}, loadCertificate(*cell, scratch / "partial")).isComplete());
}

TEST_CASE("an incomplete certificate names its groups, and answers queries inside one", "[certificate]") {
  Scene scene = loadScene(kSmallScene);
  scene.object.mass = 120;
  scene.supports[0].friction = 0.02;
  const auto cell = std::make_shared<Cell>(scene);
  const Certificate certificate = certify(cell, {.timeLimit = 1e4});
  REQUIRE(!certificate.isComplete());
  CHECK_THAT(certificate.whyIncomplete(), Contains("'on_front' (class") && Contains("carry or tip"));
  CHECK_THAT(certificate.whyIncomplete(), Contains("stronger grip"));
  CHECK(solve(cell, {placement(cell, "upright"), placement(cell, "turned")}, certificate).verdict ==
        Answer::Verdict::Solved);
  const auto space = std::make_shared<BimanualStateSpace>(cell);
  geometric::SimpleSetup setup(makeSpaceInformation(space));
  const auto planner = std::make_shared<ManipulationPlanner>(setup.getSpaceInformation(), certificate);
  planner->setMaxRounds(1);
  setup.setPlanner(planner);
  setup.setStartAndGoalStates(stateOf(space, cell->home(placement(cell, "upright"))),
                              stateOf(space, cell->home(placement(cell, "on_front"))));
  CHECK(setup.solve(kPatience) == base::PlannerStatus::ABORT);
  CHECK_THAT(planner->getReason(), Contains("the certificate is incomplete"));
}

TEST_CASE("an object too heavy to lift is tipped over an edge", "[certificate]") {
  Scene scene = loadScene(kSmallScene);
  scene.object.mass = 22;  // 216 N, where four fingers have 200 N of friction
  scene.settings.graspSpacing = 0.05;
  const auto cell = std::make_shared<Cell>(scene);
  const Certificate certificate = certify(cell, {.timeLimit = 1e4});
  REQUIRE(certificate.isComplete());
  const Plan plan = solve(cell, {placement(cell, "upright"), placement(cell, "on_front")}, certificate).plan;
  REQUIRE(checkPlan(*cell, plan) == std::nullopt);
  for (const Segment& segment : plan.segments)
    for (const Waypoint& waypoint : segment.waypoints)
      REQUIRE(cell->model().object.hull.lowest(waypoint.configuration.object) < 1e-3);
}

}  // namespace ompl::bimanual::test
