#include <fmt/format.h>

#include "ompl_bimanual/model/bodies/SelfPairs.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

Scene stoolWithArmKey(const Scratch& scratch, const std::string& key) {
  return loadScene(scratch.scene("stool", "    flange:", "    " + key + "\n    flange:"));
}

/// Sets an environment variable for as long as it lives.
class Variable {
 public:
  Variable(const char* name, const std::string& value) : name_(name) {
    if (const char* old = std::getenv(name)) old_ = old;
    setenv(name, value.c_str(), 1);
  }
  Variable(const Variable&) = delete;
  Variable& operator=(const Variable&) = delete;
  ~Variable() { old_ ? setenv(name_, old_->c_str(), 1) : unsetenv(name_); }

 private:
  const char* name_;
  std::optional<std::string> old_;
};

}  // namespace

TEST_CASE("a short scene means the same as the long one", "[io]") {
  const Scene brief = loadScene(sourceFile("tests/formats/scene_1_short.yaml"));
  const Scene full = modelScene("stool");
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = *brief.arms[a];
    CHECK(isNear(arm.toolPose(arm.home), full.arms[a]->toolPose(arm.home) * makePose({0, 0, 0}, {0, 0, kPi}), 1e-9,
                 1e-7));
    CHECK(arm.home[1] == Approx(-kPi / 6));
    CHECK(std::tie(arm.gripper.joint, arm.gripper.fingers) ==
          std::tie(full.arms[a]->gripper.joint, full.arms[a]->gripper.fingers));
    CHECK((arm.gripper.open == 0.043 && arm.gripper.closed == 0 && arm.gripper.stroke == Approx(0.086)));
    CHECK((arm.joints[0].upper == Approx(kPi / 2) && arm.joints[0].lower == -2.967 && arm.joints[0].velocity == 1));
  }
  const Pose lying = brief.placements.at("lying");
  CHECK((lying * Vector3(0, 0, 0.11)).isApprox(Vector3(0.1, -0.05, 0.1)));
  CHECK((lying.linear() * Vector3::UnitZ()).isApprox(Vector3::UnitY()));
}

TEST_CASE("a side that the object cannot rest on, or a missing support, is refused", "[io]") {
  const Scratch scratch;
  const auto load = [&](const std::string& placement) {
    return loadScene(
        scratch.scene("stool_two_tables", "placements:\n", "  no_rest: [z]\nplacements:\n  mine: " + placement + "\n"));
  };
  CHECK(load("{down: -z, x: 0.3}").placements.at("mine").translation().z() == Approx(0.1));
  CHECK_THROWS_WITH(load("{down: z, x: 0.3}"), Contains("no side within"));
  CHECK_THROWS_WITH(load("{down: up}"), Contains("found 'up'"));
  CHECK_THROWS_WITH(load("{down: -z, x: 3}"), Contains("no support lies under"));
  CHECK_THROWS_WITH(load("{down: -z, support: hihg}"), Contains("did you mean 'high'?"));
}

TEST_CASE("presets give what the reference scenes spell out", "[io][.shared]") {
  const auto [name, preset] = GENERATE(table<std::string, std::string>(
      {{"vs060_stool", "robotiq_2f_85"}, {"panda_stool", "franka_hand"}, {"yumi_small_frame", "yumi"}}));
  const auto file = sharedFile("scenes/" + name + ".yaml");
  INFO(name);
  std::string text = replaced(contentsOf(file), "../data/robots", file.parent_path() / "../data/robots");
  const std::size_t begin = text.find("    gripper:");
  text.replace(begin, text.find("  - name", begin) - begin, "    gripper: " + preset + "\n");
  const GripperDescription derived = loadScene(Scratch().write("scene.yaml", text)).arms[0]->gripper;
  const GripperDescription spelt = loadScene(file).arms[0]->gripper;
  CHECK(std::tie(derived.joint, derived.open, derived.closed, derived.force) ==
        std::tie(spelt.joint, spelt.open, spelt.closed, spelt.force));
  CHECK(std::ranges::is_permutation(derived.fingers, spelt.fingers));
  CHECK(derived.stroke == Approx(spelt.stroke).margin(1e-3));
  for (int k = 0; k < 2; ++k) CHECK(derived.pad[k] == Approx(spelt.pad[k]).margin(1e-3));
  CHECK(metresBetween(derived.tcp.value(), spelt.tcp.value()) < 2e-3);
  CHECK((derived.tcp->linear().cwiseAbs() - spelt.tcp->linear().cwiseAbs()).norm() < 1e-3);
}

TEST_CASE("MoveIt's joint limits tighten the URDF's, and never loosen them", "[io]") {
  const Scratch scratch;
  scratch.write("limits.yaml", R"(default_velocity_scaling_factor: 1
joint_limits:
  joint_1: {has_velocity_limits: true, max_velocity: 0.5, has_acceleration_limits: false, max_acceleration: 0}
  joint_2: {has_velocity_limits: false, max_velocity: 0, has_position_limits: true, min_position: !degrees -90, max_position: 9}
  other_arm_joint: {max_velocity: 1}
)");
  const Scene scene = stoolWithArmKey(scratch, "joint_limits: limits.yaml\n    ignored_limits: [other_arm_joint]");
  const std::vector<Joint>& joints = scene.arms[0]->joints;
  CHECK((joints[0].velocity == 0.5 && joints[1].velocity == 2.618));
  CHECK((joints[1].lower == Approx(-kPi / 2) && joints[1].upper == 2.094));
  scratch.write("limits.yaml", "joint_limits:\n  left_joint_1: {max_velocity: 0.5}\n");
  CHECK_THROWS_WITH(stoolWithArmKey(scratch, "joint_limits: limits.yaml"), Contains("no joint 'left_joint_1'"));
  CHECK_THROWS_WITH(stoolWithArmKey(scratch, "limits: {joint_1: {lower: 4}}"),
                    Contains("scene.yaml:6") && Contains("room to move"));
}

TEST_CASE("an SRDF's disabled pairs are not checked", "[io]") {
  const Scratch scratch;
  scratch.write("arm.srdf",
                R"(<robot name="arm"><disable_collisions link1="upper_arm" link2="base" reason="Never"/></robot>)");
  const auto count = [](const Scene& scene) { return unjoinedPairs(*scene.arms[0]).size(); };
  CHECK(count(stoolWithArmKey(scratch, "srdf: arm.srdf")) == count(modelScene("stool")) - 1);
  CHECK(count(stoolWithArmKey(scratch, "disable_collisions: [[upper_arm, base]]")) == count(modelScene("stool")) - 1);

  scratch.write(
      "arm.srdf",
      R"(<robot name="arm"><disable_default_collisions link="base"/><enable_collisions link1="upper_arm" link2="base"/></robot>)");
  const Scene scene = stoolWithArmKey(scratch, "srdf: arm.srdf");
  CHECK(std::ranges::count(unjoinedPairs(*scene.arms[0]), 0, &std::pair<int, int>::first) == 1);
}

TEST_CASE("packages are found through the ROS environment, and files by URI", "[io]") {
  const Scratch scratch;
  const Scratch workspace;
  workspace.write("share/arms/urdf/arm.urdf", contentsOf(sourceFile("models/arm.urdf")));
  const auto load = [&](const std::string& uri) {
    return loadScene(scratch.scene("stool", "urdf: arm.urdf", "urdf: " + uri));
  };
  CHECK_NOTHROW(load("file://" + (workspace / "share/arms/urdf/arm.urdf").string()));
  CHECK_THROWS_WITH(load("package://arms/urdf/arm.urdf"), Contains("not found"));
  const auto [name, folder] = GENERATE(table<const char*, std::string>(
      {{"AMENT_PREFIX_PATH", ""}, {"ROS_PACKAGE_PATH", "share"}, {"ROS_PACKAGE_PATH", "share/arms"}}));
  const Variable variable(name, "/nowhere:" + (workspace / folder).string());
  CHECK_NOTHROW(load("package://arms/urdf/arm.urdf"));
}

TEST_CASE("a xacro file without the xacro program says what to install", "[io]") {
  const Scratch scratch;
  scratch.write("arm.urdf", replaced(contentsOf(sourceFile("models/arm.urdf")), "<link",
                                     R"(<xacro:arg name="a" default="1"/><link)"));
  const Variable path("PATH", scratch / "");
  CHECK_THROWS_WITH(loadScene(scratch.scene("stool")), Contains("pip install xacro"));
}

}  // namespace ompl::bimanual::test
