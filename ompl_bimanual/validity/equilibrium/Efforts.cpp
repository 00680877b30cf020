#include "ompl_bimanual/validity/equilibrium/Efforts.h"

#include <fmt/format.h>

namespace ompl::bimanual::detail {

Jacobian leversAt(const CellModel& cell, int arm, const Configuration& state) {
  Jacobian levers;
  const Pose tool = cell.arm(arm).jacobian(state.arms[arm], levers);
  const Vector3 toCom = apply(state.object, cell.object.load.com) - tool.translation();
  const Matrix3 toObject = state.object.linear().transpose();
  for (int j = 0; j < levers.cols(); ++j) {
    const Vector3 spin = levers.col(j).tail<3>();
    const Vector3 speed = levers.col(j).head<3>() + spin.cross(toCom);
    levers.col(j) << toObject * speed, toObject * spin;
  }
  return levers;
}

ArmLimits limitsAt(const CellModel& cell, const Configuration& state, const std::array<Joints, 2>& own, double share,
                   std::optional<int> only) {
  ArmLimits limits;
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell.arm(a);
    if (only.value_or(a) != a) continue;
    const Vector6 up = (Vector6() << state.object.linear().row(2).transpose(), Vector3::Zero()).finished();
    for (const double sign : {1, -1})
      if (std::isfinite(arm.payload))
        limits.push_back({a, ArmLimit::kPayload, sign, sign * up, kGravity * arm.payload});
    if (!arm.limitsEffort) continue;
    const Jacobian levers = leversAt(cell, a, state);
    for (int j = a == only.value_or(0) ? 0 : arm.sharedJoints; j < arm.size(); ++j)
      for (const double sign : {1, -1})
        if (std::isfinite(arm.joints[j].effort))
          limits.push_back({a, j, sign, sign * levers.col(j), share * arm.joints[j].effort - sign * own[a][j], 0,
                            j < arm.sharedJoints});
  }
  return limits;
}

ArmLimits limitsAt(const CellModel& cell, const Configuration& state, double share, std::optional<int> only) {
  return limitsAt(cell, state, restingEfforts(cell.arm(0), cell.arm(1), state.arms), share, only);
}

std::string bindingLimit(const Robot& robot, const ArmLimits& limits) {
  const ArmLimit& limit = *std::ranges::max_element(limits, {}, &ArmLimit::price);
  const Arm& arm = robot.arm(limit.arm);
  if (limit.joint == ArmLimit::kPayload)
    return fmt::format("{}, whose payload leaves {:.3g} kg beside its gripper", arm.name, arm.payload);
  return fmt::format("{}/{}, whose effort is limited to {:.4g}", arm.name, arm.joints[limit.joint].name,
                     arm.joints[limit.joint].effort);
}

}  // namespace ompl::bimanual::detail
