#include "ompl_bimanual/trajectory/Sag.h"

namespace ompl::bimanual::detail {

// The velocities are taken at `q`. A turn of any joint by θ changes each joint's part in them by at most θ times that
// joint's lever, which does not hold for a sliding joint that moves.
double mostMoved(const ArmBodies& bodies, const Joints& levers, const Joints& q, double grip, const Joints& spread,
                 const Joints& step) {
  const Arm& arm = bodies.arm();
  const double byLevers = levers.dot(step.cwiseAbs());
  double turned = 0;
  for (const Frame& frame : std::span(arm.frames).subspan(1, arm.armFrames - 1))
    if (const double moved = spread[frame.variable] + std::abs(step[frame.variable]); moved > 0)
      turned += frame.slides ? 1 : std::abs(frame.multiplier) * moved;
  if (turned >= 1 || byLevers == 0) return byLevers;

  FramePoses poses;
  arm.poseFrames(q, poses);
  std::array<Vector3, kMaxArmFrames> spins;
  std::array<Vector3, kMaxArmFrames> drifts;  // of each body's point at the world's origin
  spins[0] = drifts[0] = Vector3::Zero();
  Hand spare;
  double most = 0;
  for (int i = 1; i < arm.armFrames; ++i) {
    const Frame& frame = arm.frames[i];
    const Vector3 turn = frame.multiplier * step[frame.variable] * poses[i].linear().col(2);
    spins[i] = spins[frame.parent] + turn;
    drifts[i] = drifts[frame.parent] + Vector3(poses[i].translation()).cross(turn);
    const Bounds& bounds = (i == arm.flangeFrame ? bodies.hand(grip, spare).actual : bodies.body(i)).bounds();
    const Vector3 center = apply(poses[i], bounds.pose.translation());
    const double radius = bounds.half.norm();
    for (int other = 0; other < i; ++other) {
      const Vector3 spin = spins[i] - spins[other];
      most = std::max(most, (drifts[i] - drifts[other] + spin.cross(center)).norm() + spin.norm() * radius);
    }
  }
  return std::min(byLevers, most + turned * byLevers);
}

}  // namespace ompl::bimanual::detail
