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

  /// How many times as long it would have to take for some joint to be just at a limit, judged at 13 times; or `least`
  /// if that is more.
  double haste(const JointBounds& bounds, double least = 0) const {
    constexpr int kSteps = 12;
    const double h = duration_;
    Vector3 most(least, least * least, least * least * least);
    for (int j = 0; j < bounds.velocity.size(); ++j) {
      const auto sizesAt = [&, c1 = terms_[1][j], c2 = terms_[2][j], c3 = terms_[3][j], c4 = terms_[4][j],
                            c5 = terms_[5][j]](double t) -> Vector3 {
        return Vector3(c1 + t * (2 * c2 + t * (3 * c3 + t * (4 * c4 + 5 * t * c5))),
                       2 * c2 + t * (6 * c3 + t * (12 * c4 + 20 * t * c5)), 6 * c3 + t * (24 * c4 + 60 * t * c5))
            .cwiseAbs();
      };
      const Vector3 limits(bounds.velocity[j], bounds.acceleration[j], bounds.jerk[j]);
      // A function stays within h² / 8 times its second derivative of its chord, which settles most joints.
      Vector3 largest = sizesAt(0).cwiseMax(sizesAt(h));
      const double snap = std::max(std::abs(24 * terms_[4][j]), std::abs(24 * terms_[4][j] + 120 * h * terms_[5][j]));
      const double mostJerk = largest[2] + 15 * h * h * std::abs(terms_[5][j]);
      const Vector3 bound(largest[0] + h * h / 8 * mostJerk, largest[1] + h * h / 8 * snap, mostJerk);
      if ((bound.array() <= most.array() * limits.array()).all()) continue;
      for (int step = 1; step < kSteps; ++step) largest = largest.cwiseMax(sizesAt(h * step / kSteps));
      most = most.cwiseMax(largest.cwiseQuotient(limits));
    }
    return most[1] <= least * least && most[2] <= least * least * least
               ? most[0]
               : std::max({most[0], std::sqrt(most[1]), std::cbrt(most[2])});
  }

 private:
  double duration_;
  std::array<BothArms, 6> terms_;
};

}  // namespace ompl::bimanual::detail
