#include "ompl_bimanual/trajectory/BothArms.h"

namespace ompl::bimanual::detail {
namespace {

BothArms limitsOf(const Robot& robot, double Joint::* limit) {
  std::array<Joints, 2> arms{robot.arm(0).home, robot.arm(1).home};
  for (int a = 0; a < 2; ++a) std::ranges::transform(robot.arm(a).joints, arms[a].begin(), limit);
  return joined(arms);
}

Joints leversOf(const ArmBodies& bodies) {
  const Arm& arm = bodies.arm();
  Joints levers = Joints::Zero(arm.size());
  for (int mover = 1; mover < arm.armFrames; ++mover) {
    double longest = 0;
    for (int frame = 1; frame < arm.armFrames; ++frame) longest = std::max(longest, bodies.lever(mover, frame));
    levers[arm.frames[mover].variable] += std::abs(arm.frames[mover].multiplier) * longest;
  }
  return levers;
}

}  // namespace

JointBounds::JointBounds(const CellModel& cell, double share)
    : velocity(share * limitsOf(cell.robot, &Joint::velocity)),
      acceleration(share * share * limitsOf(cell.robot, &Joint::acceleration)),
      jerk(share * share * share * limitsOf(cell.robot, &Joint::jerk)),
      lever(joined({leversOf(cell.robot.bodies[0]), leversOf(cell.robot.bodies[1])})) {}

}  // namespace ompl::bimanual::detail
