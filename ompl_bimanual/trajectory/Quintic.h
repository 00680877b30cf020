#pragma once

#include "ompl_bimanual/trajectory/BothArms.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// How the arms move between two waypoints: the quintic in time that meets their positions, velocities and
/// accelerations, as ROS 2's trajectory controller has it.
class Quintic {
 public:
  /// `to` must be later than `from`.
  Quintic(const Waypoint& from, const Waypoint& to) : duration_(to.time - from.time) {
    const double t = duration_;
    terms_[0] = joined(from.configuration.arms);
    terms_[1] = joined(from.velocities);
    terms_[2] = joined(from.accelerations) / 2;
    // What the first three terms miss of the end's position, velocity and acceleration, each as an acceleration.
    const BothArms p = ((joined(to.configuration.arms) - terms_[0]) / t - terms_[1]) / t - terms_[2];
    const BothArms v = (joined(to.velocities) - terms_[1]) / t - 2 * terms_[2];
    const BothArms a = joined(to.accelerations) - 2 * terms_[2];
    terms_[3] = (10 * p - 4 * v + a / 2) / t;
    terms_[4] = (7 * v - 15 * p - a) / (t * t);
    terms_[5] = (6 * p - 3 * v + a / 2) / (t * t * t);
  }

  /// `t` counts from the first waypoint.
  BothArms position(double t) const {
    return terms_[0] + t * (terms_[1] + t * (terms_[2] + t * (terms_[3] + t * (terms_[4] + t * terms_[5]))));
  }
  BothArms velocity(double t) const {
    return terms_[1] + t * (2 * terms_[2] + t * (3 * terms_[3] + t * (4 * terms_[4] + 5 * t * terms_[5])));
  }
  BothArms acceleration(double t) const {
    return 2 * terms_[2] + t * (6 * terms_[3] + t * (12 * terms_[4] + 20 * t * terms_[5]));
  }
  BothArms jerk(double t) const { return 6 * terms_[3] + t * (24 * terms_[4] + 60 * t * terms_[5]); }

  /// How many times as long it would have to take for some joint to be just at a limit, judged at 13 times.
  double haste(const JointBounds& bounds) const {
    constexpr int kSteps = 12;
    Vector3 most = Vector3::Zero();
    for (int step = 0; step <= kSteps; ++step) {
      const double t = duration_ * step / kSteps;
      most = most.cwiseMax(Vector3(velocity(t).cwiseAbs().cwiseQuotient(bounds.velocity).maxCoeff(),
                                   acceleration(t).cwiseAbs().cwiseQuotient(bounds.acceleration).maxCoeff(),
                                   jerk(t).cwiseAbs().cwiseQuotient(bounds.jerk).maxCoeff()));
    }
    return std::max({most[0], std::sqrt(most[1]), std::cbrt(most[2])});
  }

 private:
  double duration_;
  std::array<BothArms, 6> terms_;
};

}  // namespace ompl::bimanual::detail
