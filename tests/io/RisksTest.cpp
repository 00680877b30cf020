#include <fmt/format.h>

#include <fmt/ranges.h>
#include "tests/support/Inputs.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

auto replacing(const std::string& old, const std::string& replacement) {
  return [=](const std::string& urdf) { return replaced(urdf, old, replacement); };
}

auto withPlate(const std::string& content) {
  return replacing(
      "</robot>",
      R"(<link name="plate">)" + content +
          R"(</link><joint name="bolt" type="fixed"><parent link="base"/><child link="plate"/><origin xyz="0 0 -1"/></joint></robot>)");
}

std::string meshIn(const char* element, const std::string& file, double scale = 1) {
  return fmt::format(R"(<{0}><geometry><mesh filename="{1}" scale="{2} {2} {2}"/></geometry></{0}>)", element, file,
                     scale);
}

}  // namespace

TEST_CASE("what could hide a link or a limit is refused until the line that the error gives is added", "[io]") {
  const Scratch scratch;
  const std::string bench = sourceFile("models/bench.ply");
  scratch.write("empty.stl", std::string(80, ' '));
  const auto withoutForearm = [](std::string urdf) {
    const std::size_t first = urdf.find("<collision", urdf.find(R"(<link name="upper_arm")"));
    return urdf.erase(first, urdf.rfind("</collision>", urdf.find("</link>", first)) + 12 - first);
  };
  const std::vector<std::pair<std::function<std::string(std::string)>, std::string>> risks{
      {withPlate(meshIn("visual", "absent.stl")), "unchecked_links: [plate]"},
      {withPlate(meshIn("collision", "empty.stl")), "unchecked_links: [plate]"},
      {withoutForearm, "unchecked_links: [upper_arm]"},
      {withPlate(meshIn("collision", bench, 1e-6)), "true_to_scale: [plate]"},
      {withPlate(meshIn("collision", bench, 1)), "true_to_scale: [plate]"},
      {replacing(R"(velocity="3.927")", R"(velocity="0")"), "limits: {joint_1: {velocity: 0.5}}"},
      {replacing(
           R"(<parent link="base"/>)",
           R"(<parent link="base"/><safety_controller soft_lower_limit="1" soft_upper_limit="-1" k_velocity="1"/>)"),
       "ignored_limits: [joint_1.safety_controller]"}};
  for (const auto& [change, line] : risks) {
    CHECK_THAT(refusalOf([&] { stoolSceneWith(scratch, "", change); }),
               Contains("arm.urdf:") && Contains("`" + line + "`"));
    CHECK(refusalOf([&] { stoolSceneWith(scratch, line, change); }).empty());
  }
  CHECK(refusalOf([&] { stoolSceneWith(scratch, "", withPlate(meshIn("collision", bench, 1e-3))); }).empty());
}

TEST_CASE("what a limits file says and we cannot use is refused", "[io]") {
  const auto [entry, name] =
      GENERATE(table<std::string, std::string>({{"joint2: {max_velocity: 0.3}}", "joint2"},
                                                {"joint_2: {max_velocty: 0.3}}", "joint_2.max_velocty"},
                                                {"joint_2: {has_jerk_limits: true}}", "joint_2.has_jerk_limits"},
                                                {"}, default_velocity: 0.1", "default_velocity"}}));
  const Scratch scratch;
  scratch.write("limits.yaml", "{joint_limits: {joint_1: {max_velocity: 2}, " + entry + "}");
  const std::string line = "ignored_limits: [" + name + "]";
  CHECK_THAT(refusalOf([&] { stoolSceneWith(scratch, "joint_limits: limits.yaml"); }), Contains(line));
  CHECK(stoolSceneWith(scratch, "joint_limits: limits.yaml\n    " + line).arms[1]->joints[0].velocity == 2);
}

TEST_CASE("a mesh is taken from outside its package only where the scene says so", "[io]") {
  const Scratch scratch;
  scratch.write("meshes/bench.ply", contentsOf(sourceFile("models/bench.ply")));
  const auto withMesh = [&](const std::string& uri) {
    return refusalOf([&] { stoolSceneWith(scratch, "", withPlate(meshIn("collision", uri, 1e-3))); });
  };
  CHECK_THAT(withMesh("meshes\\bench.ply"), Contains("backslash"));
  CHECK_THAT(withMesh("Meshes/bench.ply"), Contains("write 'meshes' for 'Meshes'"));
  CHECK_THAT(withMesh("package://renamed/meshes/bench.ply"), Contains(R"({"renamed": )") && Contains("`packages`"));
  CHECK_NOTHROW(
      loadScene(scratch.write("scene.yaml", contentsOf(scratch / "scene.yaml") + "packages: [{renamed: .}]\n")));
}

TEST_CASE("what urdfdom would drop in silence is refused", "[io]") {
  const std::string ball = R"(<geometry><sphere radius="0.1"/></geometry>)";
  const std::vector<std::pair<std::string, std::string>> faults{
      {"<colision>" + ball + "</colision>", "write <collision>"},
      {"<collision>" + ball + R"(<geometry><box size="1 1 1"/></geometry></collision>)", "a <collision> of its own"},
      {R"(<collision><geometry><sphere radius="1"/><box size="1 1 1"/></geometry></collision>)",
       "a <collision> of its own"},
      {R"(<collision><origin ryp="0 0 1"/>)" + ball + "</collision>", "write `rpy`"},
      {R"(<inertial><mass value="2,9"/></inertial>)", "2,9"}};
  for (const auto& [content, remedy] : faults)
    CHECK_THAT(refusalOf([&] { stoolSceneWith(Scratch(), "", withPlate(content)); }),
               Contains("link 'plate'") && Contains(remedy));
}

TEST_CASE("a file of obstacles is one whole document", "[io]") {
  const Scratch scratch;
  const std::string list = "obstacles:\n  - {name: post, radius: 0.1}\n";
  const auto refusal = [&](const std::string& text) {
    return refusalOf([&] { loadAdditions(scratch.write("today.yaml", text)); });
  };
  CHECK(refusal("---\n" + list + "---\n# no more\n").empty());
  CHECK_THAT(refusal(list + "---\n" + list), Contains("today.yaml:4") && Contains("second YAML document"));
  CHECK_THAT(refusal("obstacles:\n"), Contains("`obstacles: []`"));
  CHECK(!refusal(",").empty());
}

TEST_CASE("a 3MF file that needs an unknown extension is refused", "[io]") {
  const Scratch scratch;
  const std::string model = R"(<model xmlns:s="http://example.org/slices" requiredextensions="s"/>)";
  CHECK_THROWS_WITH(loadMesh(write3mf(scratch / "part.3mf", {{"3D/root.model", model}})),
                    Contains("requiredextensions"));
}

TEST_CASE("what is assumed of a robot is bounded, and is said", "[io]") {
  const Scratch scratch;
  const fs::path file = scratch.scene("stool");
  scratch.write("arm.urdf", replaced(contentsOf(scratch / "arm.urdf"), R"(velocity="3.927")", R"(velocity="37")"));
  std::string gripper = contentsOf(scratch / "gripper.urdf");
  for (std::size_t at = gripper.find("velocity=\""); at != std::string::npos; at = gripper.find("velocity=\"", at + 1))
    gripper.insert(at + 10, "10");
  scratch.write("gripper.urdf", gripper);
  const Scene scene = loadScene(file);
  CHECK(scene.arms[0]->joints[0].acceleration == 15);
  // Each of the two fingers makes half of the gap.
  CHECK(scene.arms[0]->gripVelocity == Approx(0.2));
  CHECK_THAT(fmt::format("{}", fmt::join(assumedLimitsOf(scene), "\n")),
             Contains("left and right: accelerations of at most 15 for joint_1") && Contains("`gripper.speed`"));
  const Scene stated = loadScene(scratch.scene("stool", "      force:", "      speed: 0.05\n      force:"));
  CHECK(stated.arms[0]->gripVelocity == Approx(0.025));
  CHECK(assumedLimitsOf(stated).size() + 1 == assumedLimitsOf(scene).size());
}

TEST_CASE("a tcp that a tool changer left behind is refused", "[io]") {
  CHECK_THROWS_WITH(
      loadScene(Scratch().scene("stool", "      force:", "      mount: {xyz: [0, 0, 0.1]}\n      force:")),
      Contains("`tcp` is off the pads"));
}

}  // namespace ompl::bimanual::test
