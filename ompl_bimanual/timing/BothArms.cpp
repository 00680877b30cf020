#include "ompl_bimanual/timing/BothArms.h"

namespace ompl::bimanual::detail {
namespace {

BothArms limitsOf(const CellModel& cell, double Joint::* limit) {
  std::array<Joints, 2> arms{cell.arm(0).home, cell.arm(1).home};
  for (int a = 0; a < 2; ++a) std::ranges::transform(cell.arm(a).joints, arms[a].begin(), limit);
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

JointBounds::JointBounds(const CellModel& cell)
    : velocity(limitsOf(cell, &Joint::velocity)),
      acceleration(limitsOf(cell, &Joint::acceleration)),
      jerk(limitsOf(cell, &Joint::jerk)),
      lever(joined({leversOf(cell.fast.bodies(0)), leversOf(cell.fast.bodies(1))})) {}

}  // namespace ompl::bimanual::detail
