#include "ompl_bimanual/validity/replay/CartesianFault.h"

#include <fmt/format.h>

#include "ompl_bimanual/model/robot/Dynamics.h"

namespace ompl::bimanual::detail {
namespace {

/// Of a point of the world that moves with the flange.
Vector3 accelerationAt(const FlangeMotion& flange, const Vector3& point) {
  const Vector3 lever = point - flange.pose.translation();
  return flange.acceleration + flange.spinUp.cross(lever) + flange.spin.cross(flange.spin.cross(lever));
}

std::string toolSpeedFault(const CellModel& cell, const Waypoint& from, const Waypoint& to, double scale) {
  constexpr double kRounding = 1e-6;
  const std::optional<double>& toolSpeed = cell.scene.settings.toolSpeed;
  const double seconds = scale * (to.time - from.time);
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell.arm(a);
    const CartesianLimits& limits = arm.cartesianLimits;
    if (!toolSpeed && limits == CartesianLimits()) continue;
    const Pose first = arm.toolPose(from.configuration.arms[a]);
    const Pose last = arm.toolPose(to.configuration.arms[a]);
    const double speed = (metresBetween(first, last) - kRounding) / seconds;
    const double turning = (radiansBetween(first, last) - kRounding) / seconds;
    if (toolSpeed && speed > *toolSpeed)
      return fmt::format("{}'s tool is faster than the `tool_speed` of {} m/s", arm.name, *toolSpeed);
    if (speed > limits.speed)
      return fmt::format("{}'s tool is faster than its limit of {:.4g} m/s", arm.name, limits.speed);
    if (turning > limits.angularSpeed)
      return fmt::format("{}'s tool turns faster than its limit of {:.4g} rad/s", arm.name, limits.angularSpeed);
  }
  return {};
}

}  // namespace

std::string cartesianFault(const CellModel& cell, const Waypoint& from, const Waypoint& to,
                           std::optional<Curve::Degree> degree, bool isCarried, double scale) {
  constexpr int kSamples = 4;
  if (std::string fault = toolSpeedFault(cell, from, to, scale); !fault.empty() || !degree) return fault;
  const double objects = isCarried ? cell.scene.object.maxAcceleration.value_or(INFINITY) : INFINITY;
  if (std::isinf(objects) && cell.arm(0).cartesianLimits == CartesianLimits() &&
      cell.arm(1).cartesianLimits == CartesianLimits())
    return {};
  const Curve curve(from, to, *degree);
  for (int sample = 1; sample <= kSamples; ++sample) {
    const double share = static_cast<double>(sample) / kSamples;
    const Vector3 com =
        apply(interpolate(from.configuration.object, to.configuration.object, share), cell.object.load.com);
    // Each arm strays a little from its grasp, so the centre of mass takes the mean of their accelerations.
    Vector3 push = Vector3::Zero();
    for (int a = 0; a < 2; ++a) {
      const Arm& arm = cell.arm(a);
      const auto atFullSpeed = [&](int order) -> Joints {
        return curve.derivative(order, share * (to.time - from.time))
                   .segment(a == 0 ? 0 : cell.arm(0).size(), arm.size()) /
               std::pow(scale, order);
      };
      FlangeMotion flange;
      inverseDynamics(arm, atFullSpeed(0), atFullSpeed(1), atFullSpeed(2), 0, &flange);
      const CartesianLimits& limits = arm.cartesianLimits;
      if (accelerationAt(flange, apply(flange.pose, arm.tool.translation())).norm() > limits.acceleration)
        return fmt::format("{}'s tool passes its limit of acceleration of {:.4g} m/s²", arm.name, limits.acceleration);
      if (flange.spinUp.norm() > limits.angularAcceleration)
        return fmt::format("{}'s tool passes its limit of acceleration of {:.4g} rad/s²", arm.name,
                           limits.angularAcceleration);
      push += accelerationAt(flange, com) / 2;
    }
    if (push.norm() > objects) return fmt::format("the object passes its `max_acceleration` of {} m/s²", objects);
  }
  return {};
}

}  // namespace ompl::bimanual::detail
