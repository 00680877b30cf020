#include "ompl_bimanual/io/scenes/ArmsFile.h"

#include "ompl_bimanual/io/robots/Resource.h"
#include "ompl_bimanual/io/robots/Risks.h"
#include "ompl_bimanual/io/scenes/LimitsFile.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/robot/Joints.h"

namespace ompl::bimanual::detail {
namespace {

GripperDescription presetOf(const YamlField& field, const SearchPath& searchPath) {
  if (!gripperPresets().contains(field.text()))
    rejectField(field.path(), "no preset '{}'; {}", field.text(), suggest(field.text(), keysOf(gripperPresets())));
  return gripperPreset(field.text(), searchPath);
}

double positive(const YamlField& field) {
  if (field.number() <= 0) rejectField(field.path(), "{} is not positive; give a number above 0", field.number());
  return field.number();
}

GripperDescription readGripper(const YamlField& field, const SearchPath& searchPath) {
  if (field.isScalar()) return presetOf(field, searchPath);
  field.allowKeys({"preset", "urdf", "mount", "joint", "open", "closed", "stroke", "fingers", "tcp", "pad", "force",
                   "friction", "kind", "cups", "switch_time", "speed", "mass"});
  const auto preset = field.find("preset");
  GripperDescription gripper = preset ? presetOf(*preset, searchPath) : GripperDescription();
  if (const auto urdf = field.find("urdf")) gripper.urdf = urdf->text();
  if (const auto kind = field.find("kind"); kind && kind->text() != "jaws") {
    if (kind->text() != "suction") rejectField(kind->path(), "found '{}'; give jaws or suction", kind->text());
    gripper.kind = GripperDescription::Kind::Suction;
  }
  for (const YamlField& cup : field.itemsOf("cups", kMostBoxes)) gripper.cups.push_back(cup.text());
  if (const auto time = field.find("switch_time")) {
    if (gripper.cups.empty()) rejectField(time->path(), "only a tool with `cups` has one; leave it out");
    gripper.switchTime = time->number();
  }
  if (const auto mount = field.find("mount")) gripper.mount = mount->onlyPose();
  if (const auto joint = field.find("joint")) gripper.joint = joint->text();
  if (field.find("open") || field.find("closed")) {
    gripper.open = field["open"].angle();
    gripper.closed = field["closed"].angle();
    if (gripper.open == gripper.closed)
      rejectField(field["closed"].path(), "{} is the same as `open`; give the two ends of the joint's travel",
                  gripper.open);
  }
  if (const auto speed = field.find("speed")) gripper.speed = positive(*speed);
  if (const auto mass = field.find("mass")) gripper.mass = positive(*mass);
  if (const auto stroke = field.find("stroke")) gripper.stroke = positive(*stroke);
  if (const auto fingers = field.find("fingers"))
    gripper.fingers = {fingers->items(2, 2)[0].text(), fingers->items(2, 2)[1].text()};
  if (const auto tcp = field.find("tcp")) gripper.tcp = tcp->onlyPose();
  if (const auto pad = field.find("pad")) gripper.pad = {positive(pad->items(2, 2)[0]), positive(pad->items(2, 2)[1])};
  if (!preset || field.find("force")) gripper.force = field["force"].number();
  if (!preset || field.find("friction")) gripper.friction = field["friction"].number();
  return gripper;
}

void readLimits(const YamlField& field, const SearchPath& searchPath, ArmDescription& arm) {
  for (const char* key : {"joint_limits", "cartesian_limits"}) {
    const auto file = field.find(key);
    if (!file) continue;
    const std::string uri = file->text();
    requireAnswered(inField(file->path(), [&] { return readLimitsFile(resolve(uri, searchPath), arm); }), arm,
                    file->path());
  }
  const auto limits = field.find("limits");
  if (!limits) return;
  for (const auto& [name, entry] : limits->entries()) {
    entry.allowKeys({"lower", "upper", "velocity", "acceleration", "jerk", "effort"});
    JointLimit& limit = arm.limits.emplace_back(JointLimit{name});
    if (const auto lower = entry.find("lower")) limit.lower = lower->angle();
    if (const auto upper = entry.find("upper")) limit.upper = upper->angle();
    if (const auto velocity = entry.find("velocity")) limit.velocity = velocity->angle();
    if (const auto acceleration = entry.find("acceleration")) limit.acceleration = acceleration->angle();
    if (const auto jerk = entry.find("jerk")) limit.jerk = jerk->angle();
    if (const auto effort = entry.find("effort")) limit.effort = effort->number();
  }
}

/// With `first`, this is the second arm, which may be `like` it.
ArmDescription readArm(const YamlField& field, const SearchPath& searchPath, const ArmDescription* first) {
  field.allowKeys({"name", "like", "urdf", "xacro_args", "srdf", "joint_limits", "cartesian_limits", "limits", "base",
                   "flange", "home", "gripper", "payload", "unchecked_links", "true_to_scale", "ignored_limits",
                   "disable_collisions", "locked"});
  const auto like = field.find("like");
  if (like && (first == nullptr || like->text() != first->name))
    rejectField(like->path(), "no arm '{}' comes before this one; only the second arm can be like the first",
                like->text());
  ArmDescription arm = like ? *first : ArmDescription();
  const auto given = [&](const char* key) { return like ? field.find(key) : std::optional(field[key]); };
  arm.name = field["name"].text();
  if (const auto urdf = given("urdf")) arm.urdf = urdf->text();
  if (const auto flange = given("flange")) arm.flange = flange->text();
  if (const auto gripper = given("gripper")) arm.gripper = readGripper(*gripper, searchPath);
  if (const auto home = given("home")) {
    arm.home.clear();
    for (const YamlField& value : home->items(1, kMostBoxes)) arm.home.push_back(value.angle());
  }
  if (const auto base = field.find("base")) arm.base = base->onlyPose();
  if (const auto payload = field.find("payload")) arm.payload = positive(*payload);
  if (const auto srdf = field.find("srdf")) arm.srdf = srdf->text();
  if (const auto arguments = field.find("xacro_args"))
    for (const auto& [name, value] : arguments->entries()) arm.xacroArguments[name] = value.text();
  for (const auto& [key, names] : {std::pair("unchecked_links", &arm.uncheckedLinks),
                                   {"true_to_scale", &arm.trueToScale},
                                   {"ignored_limits", &arm.ignoredLimits}})
    for (const YamlField& name : field.itemsOf(key, kMostBoxes)) names->push_back(name.text());
  for (const YamlField& pair : field.itemsOf("disable_collisions", kMostBoxes))
    arm.disabledCollisions.push_back({pair.items(2, 2)[0].text(), pair.items(2, 2)[1].text()});
  if (const auto locked = field.find("locked"))
    for (const auto& [name, value] : locked->entries()) arm.locked[name] = value.angle();
  readLimits(field, searchPath, arm);
  return arm;
}

}  // namespace

const std::map<std::string, GripperDescription>& gripperPresets() {
  static const std::map<std::string, GripperDescription> presets{
      {"robotiq_2f_85",
       {.urdf = "package://robotiq_2f_85_gripper_visualization/urdf/robotiq_arg2f_85_model.urdf",
        .force = 100,
        .friction = 0.5}},
      {"franka_hand", {.force = 70, .friction = 0.8}},
      {"yumi", {.pad = {0.008, 0.016}, .force = 20, .friction = 0.8}}};
  return presets;
}

GripperDescription gripperPreset(const std::string& name, const SearchPath& searchPath) {
  GripperDescription gripper = gripperPresets().at(name);
  const auto exists = [&](const std::string& uri) {
    try {
      return !resolve(uri, searchPath).empty();
    } catch (const InputError&) {
      return false;
    }
  };
  if (const std::string ros2 = "package://robotiq_description/urdf/robotiq_2f_85_gripper.urdf.xacro";
      name == "robotiq_2f_85" && !exists(gripper.urdf) && exists(ros2))
    gripper.urdf = ros2;
  return gripper;
}

std::array<ArmDescription, 2> readArms(const YamlField& field, const SearchPath& searchPath) {
  const auto arms = field.items(2, 2);
  const ArmDescription first = readArm(arms[0], searchPath, nullptr);
  const ArmDescription second = readArm(arms[1], searchPath, &first);
  if (first.name == second.name)
    rejectField("arms[1].name", "both arms are named '{}'; give each a name of its own", first.name);
  return {first, second};
}

}  // namespace ompl::bimanual::detail
