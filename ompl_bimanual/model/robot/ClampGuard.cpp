#include "ompl_bimanual/model/robot/ClampGuard.h"

#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

double ClampGuard::gapAt(const Arm& arm, const Joints& q) const {
  constexpr double kRadius = 0.0375;
  Pose wrist = Pose::Identity();
  for (const Frame& frame : std::span(arm.frames).subspan(forearm + 1, 2)) wrist = frame.at(wrist, q[frame.variable]);
  const Vector3 along = axis[1] - axis[0];
  const Vector3 offset = apply(wrist, flange) - (axis[0] + axis[1]) / 2;
  const double length = along.norm();
  const Vector2 outside(offset.cross(along).norm() / length - kRadius,
                        std::abs(offset.dot(along)) / length - length / 2);
  return outside.cwiseMax(0).norm() - kRadius;
}

bool ClampGuard::isKept(const Arm& arm, const Joints& from, const Joints& to) const {
  constexpr double kSpare = 2e-4;
  const Joints middle = (from + to) / 2;
  const double room = gapAt(arm, middle) - kLeastGap - kSpare;
  // The gap changes no faster than the flange moves, which is at most its distance from each joint times the turn.
  const Frame& first = arm.frames[forearm + 1];
  const Frame& second = arm.frames[forearm + 2];
  const double travel =
      (flange.norm() + second.origin.translation().norm()) * std::abs(middle[first.variable] - from[first.variable]) +
      flange.norm() * std::abs(middle[second.variable] - from[second.variable]);
  if (!(room > 0)) return false;
  return travel < room + kSpare / 2 || (isKept(arm, from, middle) && isKept(arm, middle, to));
}

}  // namespace ompl::bimanual::detail
