#include "ompl_bimanual/motion/transit/Ramp.h"

namespace ompl::bimanual::detail {
namespace {

/// The distance covered and the speed at `time` on U.
std::pair<double, double> farthest(const Joint& joint, double first, double last, double seconds, double time) {
  const double a = joint.acceleration;
  const double peak = std::max({first, last, std::min(joint.velocity, (first + last + a * seconds) / 2)});
  const double rising = std::min(time, (peak - first) / a);
  const double falling = std::max(0.0, time - seconds + (peak - last) / a);
  const double reached = first + a * rising;
  return {reached * time - a * (rising * rising + falling * falling) / 2, reached - a * falling};
}

}  // namespace

Ramp::Ramp(const Arm& arm, const MovingArm& from, const MovingArm& to)
    : arm_(&arm), from_(from), to_(to), mixes_(arm.size()) {
  for (int j = 0; j < arm.size(); ++j)
    seconds_ = std::max({seconds_, std::abs(to.position[j] - from.position[j]) / arm.joints[j].velocity,
                         std::abs(to.velocity[j] - from.velocity[j]) / arm.joints[j].acceleration, 1e-3});
  // The times that fit need not be one interval, so they are stepped through and not bisected.
  while (!fits()) seconds_ = 1.02 * seconds_ + 2e-3;
}

bool Ramp::fits() {
  for (int j = 0; j < arm_->size(); ++j) {
    const Joint& joint = arm_->joints[j];
    const double most = farthest(joint, from_.velocity[j], to_.velocity[j], seconds_, seconds_).first;
    const double least = -farthest(joint, -from_.velocity[j], -to_.velocity[j], seconds_, seconds_).first;
    const double distance = to_.position[j] - from_.position[j];
    if (distance < least || distance > most) return false;
    mixes_[j] = most > least ? (distance - least) / (most - least) : 0;
  }
  return true;
}

MovingArm Ramp::at(double time) const {
  MovingArm state = from_;
  for (int j = 0; j < arm_->size(); ++j) {
    const Joint& joint = arm_->joints[j];
    const auto [ahead, forwards] = farthest(joint, from_.velocity[j], to_.velocity[j], seconds_, time);
    const auto [behind, backwards] = farthest(joint, -from_.velocity[j], -to_.velocity[j], seconds_, time);
    // In this form a joint that is not to move stays exactly where it is.
    state.position[j] += mixes_[j] * (ahead + behind) - behind;
    state.velocity[j] = mixes_[j] * (forwards + backwards) - backwards;
  }
  return state;
}

}  // namespace ompl::bimanual::detail
