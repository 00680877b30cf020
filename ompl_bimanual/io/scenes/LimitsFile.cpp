#include "ompl_bimanual/io/scenes/LimitsFile.h"

#include <functional>
#include <set>
#include "ompl_bimanual/io/scenes/YamlField.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {

namespace {

/// The mapping that has the limits: the root, or one below node names and `ros__parameters`.
std::optional<YamlField> parametersIn(const YamlField& field, int depth) {
  if (!field.isMapping()) return std::nullopt;
  if (field.find("joint_limits") || field.find("cartesian_limits")) return field;
  std::optional<YamlField> found;
  for (const auto& [key, child] : field.entries()) {
    const auto below = depth > 0 ? parametersIn(child, depth - 1) : std::nullopt;
    if (below && found) rejectField(child.path(), "a second node has limits; keep only this arm's");
    if (below) found.emplace(*below);
  }
  return found;
}

std::optional<double> least(std::optional<double> a, std::optional<double> b) { return !b || (a && a < b) ? a : b; }

JointLimit readJoint(const std::string& name, const YamlField& field,
                     const std::function<void(const YamlField&, const std::string&, const std::string&)>& leaveOut) {
  std::set<std::string> known{"angle_wraparound"};
  const auto valueOf = [&](const std::string& kind, const std::string& key) {
    const std::string flag = "has_" + kind + "_limits";
    known.insert({flag, key});
    const auto enabled = field.find(flag);
    // MoveIt applies positions whatever their flag says.
    const auto value = enabled && !enabled->flag() && kind != "position" ? std::nullopt : field.find(key);
    if (enabled && enabled->flag() && !value)
      leaveOut(*enabled, name + "." + flag, fmt::format("is true, but there is no `{}`", key));
    return value ? std::optional(value->angle()) : std::nullopt;
  };
  // ros2_control writes a deceleration with either sign.
  auto deceleration = valueOf("deceleration", "max_deceleration");
  if (deceleration) deceleration = std::abs(*deceleration);
  JointLimit limit{.joint = name,
                   .lower = std::max(valueOf("position", "min_position"), valueOf("soft", "soft_lower_limit")),
                   .upper = least(valueOf("position", "max_position"), valueOf("soft", "soft_upper_limit")),
                   .velocity = valueOf("velocity", "max_velocity"),
                   .acceleration = least(valueOf("acceleration", "max_acceleration"), deceleration),
                   .mayBeAbsent = true,
                   .jerk = valueOf("jerk", "max_jerk"),
                   .effort = valueOf("effort", "max_effort")};
  // Files write an endless joint so.
  if (const auto flag = field.find("has_position_limits");
      flag && !flag->flag() && limit.lower == 0 && limit.upper == 0) {
    limit.lower = limit.upper = std::nullopt;
  }
  for (const auto& [key, entry] : field.entries())
    if (!known.contains(key))
      leaveOut(entry, fmt::format("{}.{}", name, key),
               fmt::format("is no limit that is known ({})", suggest(key, {known.begin(), known.end()})));
  return limit;
}

/// As MoveIt's Pilz planner has them. Without its own key, the angular acceleration gets to full speed as soon as the
/// linear one.
CartesianLimits readCartesian(const YamlField& field) {
  field.allowKeys({"max_trans_vel", "max_trans_acc", "max_trans_dec", "max_rot_vel", "max_rot_acc", "max_rot_dec"});
  const auto valueOf = [&](const char* key) -> double { return field.find(key) ? field[key].number() : INFINITY; };
  CartesianLimits limits{valueOf("max_trans_vel"),
                         std::min(valueOf("max_trans_acc"), std::abs(valueOf("max_trans_dec"))), valueOf("max_rot_vel"),
                         std::min(valueOf("max_rot_acc"), std::abs(valueOf("max_rot_dec")))};
  if (std::isinf(limits.angularAcceleration) && std::isfinite(limits.speed) && limits.speed > 0)
    limits.angularAcceleration = limits.angularSpeed * limits.acceleration / limits.speed;
  return limits;
}

}  // namespace

std::vector<Risk> readLimitsFile(const std::filesystem::path& file, ArmDescription& arm) {
  Scene located;
  std::vector<Risk> risks;
  const auto leaveOut = [&](const YamlField& field, const std::string& name, const std::string& why) {
    risks.push_back(
        {Risk::Remedy::IgnoredLimit, name, fmt::format("{}: {} {}", located.origins[field.path()], field.path(), why)});
  };
  try {
    const YamlField root = YamlField::load(file, located.origins);
    const YamlField parameters = parametersIn(root, 3).value_or(root);
    for (const auto& [key, field] : parameters.entries()) {
      if (key == "default_velocity_scaling_factor")
        arm.velocityScale = std::min(arm.velocityScale, field.number());
      else if (key == "default_acceleration_scaling_factor")
        arm.accelerationScale = std::min(arm.accelerationScale, field.number());
      else if (key == "cartesian_limits")
        arm.cartesianLimits.tighten(readCartesian(field));
      else if (key != "joint_limits")
        leaveOut(field, key, "is no limit that is known");
    }
    if (parameters.find("joint_limits") || !parameters.find("cartesian_limits"))
      for (const auto& [name, field] : parameters["joint_limits"].entries())
        arm.limits.push_back(readJoint(name, field, leaveOut));
  } catch (const FieldError& error) {
    rethrowLocated(located, error);
  }
  return risks;
}

}  // namespace ompl::bimanual::detail
