#include "ompl_bimanual/motion/holds/JointSpan.h"

namespace ompl::bimanual::detail {
namespace {

/// Adds the fewest whole turns to `turn` that bring the range inside the joint's limits, if any do.
bool turnToFit(const Joint& joint, double low, double high, double& turn) {
  while (!joint.slides && high + turn > joint.upper) turn -= kTurn;
  while (!joint.slides && low + turn < joint.lower) turn += kTurn;
  return low + turn >= joint.lower && high + turn <= joint.upper;
}

}  // namespace

std::optional<Joints> JointSpan::turnsToFit(const Arm& arm, const Joints& wanted) const {
  Joints turns(arm.size());
  for (int j = 0; j < arm.size(); ++j) {
    // A shared joint is where its stance has it, for both arms.
    turns[j] = arm.joints[j].slides || j < arm.sharedJoints ? 0 : nearestTurn(0, wanted[j]);
    if (!turnToFit(arm.joints[j], low[j], high[j], turns[j])) return std::nullopt;
  }
  return turns;
}

bool fitsLimits(const Arm& arm, const Joints& low, const Joints& high) {
  for (int j = 0; j < arm.size(); ++j)
    if (double turn = 0; !turnToFit(arm.joints[j], low[j], high[j], turn)) return false;
  return true;
}

}  // namespace ompl::bimanual::detail
