#pragma once

#include "ompl_bimanual/trajectory/BothArms.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// The cubic in time that meets the positions and velocities of two waypoints: how the arms move before their jerk is
/// limited.
class Cubic {
 public:
  /// `to` must be later than `from`.
  Cubic(const Waypoint& from, const Waypoint& to)
      : duration_(to.time - from.time), start_(joined(from.configuration.arms)), linear_(joined(from.velocities)) {
    const BothArms mean = (joined(to.configuration.arms) - start_) / duration_;
    const BothArms last = joined(to.velocities);
    square_ = (3 * mean - 2 * linear_ - last) / duration_;
    cube_ = (linear_ + last - 2 * mean) / (duration_ * duration_);
  }

  /// `t` counts from the first waypoint.
  BothArms position(double t) const { return start_ + t * (linear_ + t * (square_ + t * cube_)); }
  BothArms velocity(double t) const { return linear_ + t * (2 * square_ + 3 * t * cube_); }
  BothArms acceleration(double t) const { return 2 * square_ + 6 * t * cube_; }

  BothArms jerk() const { return 6 * cube_; }

  /// How many times as long it would have to take for some joint to be just at a limit.
  double haste(const JointBounds& bounds) const {
    BothArms fastest = velocity(0).cwiseAbs().cwiseMax(velocity(duration_).cwiseAbs());
    for (int j = 0; j < fastest.size(); ++j)
      if (const double peak = -square_[j] / (3 * cube_[j]); peak > 0 && peak < duration_)
        fastest[j] = std::max(fastest[j], std::abs(linear_[j] + peak * square_[j]));
    const BothArms hardest = acceleration(0).cwiseAbs().cwiseMax(acceleration(duration_).cwiseAbs());
    return std::max(fastest.cwiseQuotient(bounds.velocity).maxCoeff(),
                    std::sqrt(hardest.cwiseQuotient(bounds.acceleration).maxCoeff()));
  }

 private:
  double duration_;
  BothArms start_;
  BothArms linear_;
  BothArms square_;
  BothArms cube_;
};

}  // namespace ompl::bimanual::detail
