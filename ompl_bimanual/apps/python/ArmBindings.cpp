#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::python {

using namespace nb::literals;

void bindArms(nb::module_& module) {
  using File = std::filesystem::path;
  using Number = std::optional<double>;
  using Names = std::vector<std::string>;

  nb::class_<GripperDescription>(module, "Gripper",
                                 "The `gripper` key of a scene file. What is left out is derived from the URDF.\nWith "
                                 "`cups` it is a suction tool.")
      .def(
          "__init__",
          [](GripperDescription* self, double force, double friction, const std::optional<File>& urdf,
             const std::optional<Pose>& mount, const std::optional<std::string>& joint, Number open, Number closed,
             Number stroke, const std::optional<std::array<std::string, 2>>& fingers, const std::optional<Pose>& tcp,
             const std::optional<std::array<double, 2>>& pad, const std::vector<std::string>& cups, double switchTime,
             Number speed, Number mass) {
            new (self) GripperDescription{
                .urdf = urdf.value_or(""),
                .mount = orIdentity(mount),
                .joint = joint.value_or(""),
                .open = open.value_or(0),
                .closed = closed.value_or(0),
                .stroke = stroke.value_or(0),
                .fingers = fingers.value_or(std::array<std::string, 2>()),
                .tcp = tcp,
                .pad = pad.value_or(std::array<double, 2>()),
                .force = force,
                .friction = friction,
                .kind = cups.empty() ? GripperDescription::Kind::Jaws : GripperDescription::Kind::Suction,
                .cups = cups,
                .switchTime = switchTime,
                .speed = speed,
                .mass = mass};
          },
          nb::kw_only(), "force"_a, "friction"_a, "urdf"_a = nb::none(), "mount"_a = nb::none(), "joint"_a = nb::none(),
          "open"_a = nb::none(), "closed"_a = nb::none(), "stroke"_a = nb::none(), "fingers"_a = nb::none(),
          "tcp"_a = nb::none(), "pad"_a = nb::none(), "cups"_a = nb::tuple(),
          "switch_time"_a = GripperDescription().switchTime, "speed"_a = nb::none(), "mass"_a = nb::none());

  nb::class_<JointLimit>(module, "JointLimit", "Tightens what the URDF says of one joint.")
      .def(
          "__init__",
          [](JointLimit* self, const std::string& joint, Number lower, Number upper, Number velocity,
             Number acceleration, Number jerk, Number effort) {
            new (self) JointLimit{.joint = joint,
                                  .lower = lower,
                                  .upper = upper,
                                  .velocity = velocity,
                                  .acceleration = acceleration,
                                  .jerk = jerk,
                                  .effort = effort};
          },
          "joint"_a, nb::kw_only(), "lower"_a = nb::none(), "upper"_a = nb::none(), "velocity"_a = nb::none(),
          "acceleration"_a = nb::none(), "jerk"_a = nb::none(), "effort"_a = nb::none());

  nb::class_<CartesianLimits>(module, "CartesianLimits",
                              "How fast an arm's tool may move, in metres, radians and seconds.")
      .def(
          "__init__",
          [](CartesianLimits* self, Number speed, Number acceleration, Number angularSpeed,
             Number angularAcceleration) {
            new (self) CartesianLimits{speed.value_or(INFINITY), acceleration.value_or(INFINITY),
                                       angularSpeed.value_or(INFINITY), angularAcceleration.value_or(INFINITY)};
          },
          nb::kw_only(), "speed"_a = nb::none(), "acceleration"_a = nb::none(), "angular_speed"_a = nb::none(),
          "angular_acceleration"_a = nb::none());

  nb::class_<ArmDescription>(module, "Arm", "One entry of the `arms` key of a scene file.")
      .def(
          "__init__",
          [](ArmDescription* self, const std::string& name, const File& urdf, const std::string& flange,
             const Joints& home, const GripperDescription& gripper, const std::optional<Pose>& base,
             const std::optional<std::map<std::string, std::string>>& xacroArguments, const std::optional<File>& srdf,
             const std::vector<JointLimit>& limits, Number payload, const Names& uncheckedLinks,
             const Names& trueToScale, const Names& ignoredLimits,
             const std::vector<std::array<std::string, 2>>& disabledCollisions,
             const std::optional<CartesianLimits>& cartesianLimits,
             const std::optional<std::map<std::string, double>>& locked) {
            new (self) ArmDescription{.name = name,
                                      .urdf = urdf,
                                      .base = orIdentity(base),
                                      .flange = flange,
                                      .home = {home.data(), home.data() + home.size()},
                                      .gripper = gripper,
                                      .xacroArguments = xacroArguments.value_or(std::map<std::string, std::string>()),
                                      .srdf = srdf.value_or(""),
                                      .limits = limits,
                                      .payload = payload,
                                      .uncheckedLinks = uncheckedLinks,
                                      .trueToScale = trueToScale,
                                      .ignoredLimits = ignoredLimits,
                                      .disabledCollisions = disabledCollisions,
                                      .cartesianLimits = cartesianLimits.value_or(CartesianLimits()),
                                      .locked = locked.value_or(std::map<std::string, double>())};
          },
          "name"_a, "urdf"_a, nb::kw_only(), "flange"_a, "home"_a, "gripper"_a, "base"_a = nb::none(),
          "xacro_args"_a = nb::none(), "srdf"_a = nb::none(), "limits"_a = nb::tuple(), "payload"_a = nb::none(),
          "unchecked_links"_a = nb::tuple(), "true_to_scale"_a = nb::tuple(), "ignored_limits"_a = nb::tuple(),
          "disable_collisions"_a = nb::tuple(), "cartesian_limits"_a = nb::none(), "locked"_a = nb::none());
}

}  // namespace ompl::bimanual::python
