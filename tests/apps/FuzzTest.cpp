#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/base/geometry/Mass.h"
#include "ompl_bimanual/io/certificates/CertificateJson.h"
#include "tests/support/Inputs.h"

namespace ompl::bimanual::test {
namespace {

/// BIMANUAL_FUZZ gives more.
int fuzzRounds() {
  const char* rounds = std::getenv("BIMANUAL_FUZZ");
  return rounds != nullptr ? std::stoi(rounds) : 300;
}

/// Swaps words for awkward ones, and cuts, copies and garbles stretches.
std::string mutated(std::string text, Random& random) {
  static const std::vector<std::string> kAwkward{
      "0",          "-1",   "1e308", "1e-308", "1e9",  "-1e4",   "nan",          "",           "[]",        "{}",
      "[[0]]",      "null", "*home", "\"\"",   "base", "flange", "finger_joint", "continuous", "prismatic", "fixed",
      "package://", "90deg"};
  for (std::size_t edits = 1 + random.below(2); edits > 0 && !text.empty(); --edits) {
    const std::size_t at = random.below(text.size());
    const std::size_t length = 1 + random.below(40);
    constexpr const char* kMarks = " \n\",:[]{}<>=()";
    const std::size_t word = text.find_last_of(kMarks, at) + 1;
    const std::size_t kind = random.below(8);
    if (kind == 0) text.erase(at, length);
    if (kind == 1) text.insert(at, text.substr(random.below(text.size()), length));
    if (kind == 2) text[at] = static_cast<char>(random.below(256));
    if (kind > 2) text.replace(word, text.find_first_of(kMarks, word) - word, kAwkward[random.below(kAwkward.size())]);
  }
  return text;
}

/// Each mutant must be read or refused with InputError; anything else, and any sanitizer's report, fails the test.
void fuzz(const Scratch& scratch, const std::string& name, const std::string& text, const std::function<void()>& read,
          int rounds = fuzzRounds()) {
  WarningScope unheard;
  Random random(1);
  int refused = 0;
  for (int round = 0; round < rounds; ++round) {
    const std::string mutant = mutated(text, random);
    INFO(name << ", round " << round << ":\n" << mutant.substr(0, 3000));
    scratch.write(name, mutant);
    const auto readOrRefuse = [&] {
      try {
        read();
      } catch (const InputError&) {
        ++refused;
      }
    };
    REQUIRE_NOTHROW(readOrRefuse());
    unheard.take();
  }
  scratch.write(name, text);
  CHECK((refused > 0 && refused < rounds));
}

}  // namespace

TEST_CASE("the readers of a scene survive mutated files", "[fuzz]") {
  const Scratch scratch;
  const std::map<std::string, std::string> files{
      {"scene.yaml", replaced(sample("scene_1_short.yaml"),
                              "    flange:", "    srdf: arm.srdf\n    joint_limits: limits.yaml\n    flange:")},
      {"arm.urdf", sample("arm.urdf")},
      {"gripper.urdf", sample("gripper.urdf")},
      {"arm.srdf", R"(<robot name="arm"><disable_collisions link1="base" link2="elbow"/></robot>)"},
      {"limits.yaml", "joint_limits:\n  joint_1: {has_velocity_limits: true, max_velocity: 0.5, min_position: -2}\n"}};
  for (const auto& [name, text] : files) scratch.write(name, text);
  const auto read = [&] { const Cell cell(loadScene(scratch / "scene.yaml")); };
  for (const auto& [name, text] : files) fuzz(scratch, name, text, read);
  fuzz(scratch, "scene.yaml", sample("scene_1.yaml"), read);
  std::string urdf = replaced(sample("gripper.urdf"), "<robot ", R"(<robot version="1.2" )");
  urdf = replaced(urdf, "<limit ", R"(<limit acceleration="2" deceleration="1" jerk="50" )");
  urdf = replaced(urdf, "<collision>", R"(<collision><origin quat_xyzw="0 0 0.6 0.8"/>
      <geometry><capsule radius="0.01" length="0.02"/></geometry></collision><collision>)");
  fuzz(scratch, "gripper.urdf", urdf, read);
}

TEST_CASE("the readers of meshes survive mutated files", "[fuzz]") {
  const Scratch scratch;
  const auto read = [](const fs::path& file) { centroidOf(std::array{Shape::fromMesh(loadMesh(file))}); };
  const std::string facet =
      "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n";
  const std::map<std::string, std::string> files{
      {"part.3mf", contentsOf(write3mf(scratch / "part.3mf", {{"3D/root.model", sample("wedges.model")}}))},
      {"part.dae", sample("triangle.dae")},
      {"part.obj", "v 0 0 0\nv .1 0 0\nv 0 .1 0\nv 0 0 .1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"},
      {"part.ply", contentsOf(sourceFile("models/bench.ply"))},
      {"part.stl", "solid part\n" + facet + facet + "endsolid part\n"}};
  for (const auto& file : files) fuzz(scratch, file.first, file.second, [&] { read(scratch / file.first); });
  fuzz(scratch, "model", sample("wedges.model"),
       [&] { read(write3mf(scratch / "part.3mf", {{"3D/root.model", contentsOf(scratch / "model")}})); });
#ifdef BIMANUAL_HAS_STEP
  // Each takes a tenth of a second.
  fuzz(scratch, "part.step", sample("balls.step"), [&] { read(scratch / "part.step"); }, fuzzRounds() / 10);
#endif
}

TEST_CASE("the readers of clouds survive mutated files", "[fuzz]") {
  const Scratch scratch;
  const CellPtr cell = modelCell("stool");
  const std::string pcd = pcdOf({{0.1, 0, 0.3}, {0, 0.2, 0}, {0.4, 0, 0.5}}, "0 0 0.1 1 0 0 0");
  const std::string header = pcd.substr(0, pcd.find("ascii"));
  const std::string rows(36, '=');
  const std::string today =
      "obstacles: [{name: scan, points: cloud, voxel: 0.02, scale: 1, viewpoint: apply, remove_known: 0.03, "
      "true_to_scale: true}]";
  scratch.write("today.yaml", today);
  const auto read = [&] {
    cell->withObstacles(loadObstacles(scratch / "today.yaml"))->startingAt(cell->home(Pose::Identity()));
  };
  const std::array clouds{pcd, header + "binary\n" + rows, header + "binary_compressed\n12345678\3====\xE0\x17\3",
                          contentsOf(sourceFile("models/bench.ply"))};
  for (const std::string& cloud : clouds) fuzz(scratch, "cloud", cloud, read);
  fuzz(scratch, "today.yaml", today, read);
}

TEST_CASE("the readers of plans and certificates survive mutated files", "[fuzz]") {
  const Scratch scratch;
  const auto cell = std::make_shared<Cell>(loadScene(sourceFile("tests/formats/scene_1.yaml")));
  Plan brief = loadPlan(sourceFile("tests/formats/plan_1.json"));
  for (Segment& segment : brief.segments) segment.waypoints.resize(2);
  savePlan(brief, scratch / "plan");
  fuzz(scratch, "plan", contentsOf(scratch / "plan"), [&] { checkPlan(*cell, loadPlan(scratch / "plan")); });
  for (const char* name : {"certificate_1.json", "certificate_4.json"})
    fuzz(scratch, "certificate", sample(name), [&] {
      // With its checksum renewed, so that what lies behind that is reached.
      Json document = readJson(scratch / "certificate");
      if (document.is_object()) seal(document);
      const Certificate certificate = certificateFrom(*cell, document, "mutant");
      certificate.whyIncomplete();
      const auto fresh = std::make_shared<Cell>(cell->scene());
      solve(fresh, {placement(cell, "turned"), placement(cell, "on_front")}, certificate, {.timeLimit = 0.02});
    });
}

}  // namespace ompl::bimanual::test
