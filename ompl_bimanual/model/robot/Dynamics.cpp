#include "ompl_bimanual/model/robot/Dynamics.h"

namespace ompl::bimanual::detail {

Joints inverseDynamics(const Arm& arm, const Joints& q, const Joints& velocity, const Joints& acceleration,
                       double gravity, FlangeMotion* flange) {
  FramePoses poses;
  arm.poseFrames(q, poses);
  // All in the world's axes, at each frame's origin.
  using Vectors = std::array<Vector3, kMaxArmFrames>;
  Vectors spins;
  Vectors spinUps;
  Vectors pushes;
  Vectors forces;
  Vectors torques;
  spins[0] = spinUps[0] = forces[0] = torques[0] = Vector3::Zero();
  pushes[0] = gravity * Vector3::UnitZ();
  for (int i = 1; i < arm.armFrames; ++i) {
    const Frame& frame = arm.frames[i];
    const int parent = frame.parent;
    const Matrix3 axes = poses[i].linear();
    const Vector3 lever = poses[i].translation() - poses[parent].translation();
    const Vector3 rate = frame.multiplier * velocity[frame.variable] * axes.col(2);
    const Vector3 change = frame.multiplier * acceleration[frame.variable] * axes.col(2);
    spins[i] = spins[parent];
    spinUps[i] = spinUps[parent];
    pushes[i] = pushes[parent] + spinUps[i].cross(lever) + spins[i].cross(spins[i].cross(lever));
    if (frame.slides) {
      pushes[i] += change + 2 * spins[i].cross(rate);
    } else {
      spinUps[i] += change + spins[i].cross(rate);
      spins[i] += rate;
    }
    if (arm.bodies.empty()) continue;
    const RigidBody& body = arm.bodies[i];
    const Vector3 moment = axes * body.moment;
    const auto momentum = [&](const Vector3& spin) {
      return Vector3(axes * (body.inertia * (axes.transpose() * spin)));
    };
    forces[i] = body.mass * pushes[i] + spinUps[i].cross(moment) + spins[i].cross(spins[i].cross(moment));
    torques[i] = momentum(spinUps[i]) + spins[i].cross(momentum(spins[i])) + moment.cross(pushes[i]);
  }
  if (const int last = arm.flangeFrame; flange != nullptr)
    *flange = {poses[last], spins[last], spinUps[last], pushes[last]};

  Joints efforts = Joints::Zero(arm.size());
  for (int i = arm.armFrames - 1; i > 0 && !arm.bodies.empty(); --i) {
    const Frame& frame = arm.frames[i];
    efforts[frame.variable] += frame.multiplier * poses[i].linear().col(2).dot(frame.slides ? forces[i] : torques[i]);
    forces[frame.parent] += forces[i];
    torques[frame.parent] +=
        torques[i] + Vector3(poses[i].translation() - poses[frame.parent].translation()).cross(forces[i]);
  }
  return efforts;
}

Joints restingEfforts(const Arm& arm, const Joints& q) {
  const Joints still = Joints::Zero(arm.size());
  return arm.bodies.empty() ? still : inverseDynamics(arm, q, still, still);
}

std::array<Joints, 2> withSharedSummed(const Arm& arm, std::array<Joints, 2> efforts) {
  for (int j = 0; j < arm.sharedJoints; ++j) efforts[1][j] = efforts[0][j] += efforts[1][j];
  return efforts;
}

std::array<Joints, 2> restingEfforts(const Arm& first, const Arm& second, const std::array<Joints, 2>& q) {
  return withSharedSummed(first, {restingEfforts(first, q[0]), restingEfforts(second, q[1])});
}

std::optional<int> sharedDroopAt(const Arm& first, const Arm& second, const std::array<Joints, 2>& q, double share) {
  const Joints efforts = restingEfforts(first, second, q)[0];
  for (int j = 0; j < first.sharedJoints; ++j)
    if (std::abs(efforts[j]) > share * first.joints[j].effort) return j;
  return std::nullopt;
}

std::optional<int> droopAt(const Arm& arm, const Joints& q, double share) {
  const Joints efforts = restingEfforts(arm, q);
  for (int j = arm.sharedJoints; j < arm.size(); ++j)
    if (std::abs(efforts[j]) > share * arm.joints[j].effort) return j;
  return std::nullopt;
}

}  // namespace ompl::bimanual::detail
