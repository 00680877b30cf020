#pragma once

#include <algorithm>

#include "ompl_bimanual/model/robot/Pace.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// How a controller moves the arms from one waypoint of a plan to the next: on the polynomial in time that meets their
/// positions and rates. The replay judges this curve, and the exports sample it.
class Curve {
 public:
  enum class Degree : std::uint8_t { Cubic, Quintic };

  /// Cubics if the plan gives no accelerations, or has one at a stop. Nothing if a waypoint lacks its velocities.
  static std::optional<Degree> degreeOf(const Plan& plan) {
    Degree degree = Degree::Quintic;
    for (const Segment& segment : plan.segments) {
      for (const Waypoint& waypoint : segment.waypoints) {
        const auto isWhole = [&](const std::array<Joints, 2>& rates) {
          return std::ranges::equal(rates, waypoint.configuration.arms, {}, &Joints::size, &Joints::size);
        };
        if (!isWhole(waypoint.velocities)) return std::nullopt;
        if (!isWhole(waypoint.accelerations) ||
            (joined(waypoint.velocities).isZero(0) && !joined(waypoint.accelerations).isZero(1e-9)))
          degree = Degree::Cubic;
      }
    }
    return degree;
  }

  /// `to` must be later than `from`.
  Curve(const Waypoint& from, const Waypoint& to, Degree degree) {
    const double t = to.time - from.time;
    terms_[0] = joined(from.configuration.arms);
    terms_[1] = joined(from.velocities);
    terms_[2] = terms_[4] = terms_[5] = BothArms::Zero(terms_[0].size());
    if (degree == Degree::Quintic) terms_[2] = joined(from.accelerations) / 2;
    // What the terms so far miss of the end's position, velocity and acceleration, each as an acceleration.
    const BothArms p = ((joined(to.configuration.arms) - terms_[0]) / t - terms_[1]) / t - terms_[2];
    const BothArms v = (joined(to.velocities) - terms_[1]) / t - 2 * terms_[2];
    if (degree == Degree::Cubic) {
      terms_[2] = 3 * p - v;
      terms_[3] = (v - 2 * p) / t;
      return;
    }
    const BothArms a = joined(to.accelerations) - 2 * terms_[2];
    terms_[3] = (10 * p - 4 * v + a / 2) / t;
    terms_[4] = (7 * v - 15 * p - a) / (t * t);
    terms_[5] = (6 * p - 3 * v + a / 2) / (t * t * t);
  }

  /// The position for an `order` of 0, and up to the jerk for 3, `t` seconds after the first waypoint.
  BothArms derivative(int order, double t) const {
    BothArms sum = BothArms::Zero(terms_[0].size());
    for (int power = 5; power >= order; --power) {
      double factor = 1;
      for (int k = 0; k < order; ++k) factor *= power - k;
      sum = t * sum + factor * terms_[power];
    }
    return sum;
  }

 private:
  std::array<BothArms, 6> terms_;
};

}  // namespace ompl::bimanual::detail
