#pragma once

#include <algorithm>
#include <cmath>

namespace ompl::bimanual {

/// How fast a frame may move through the world. A limit that there is not is infinite.
struct CartesianLimits {
  double speed = INFINITY;                ///< Of its origin, in m/s.
  double acceleration = INFINITY;         ///< In m/s².
  double angularSpeed = INFINITY;         ///< In rad/s.
  double angularAcceleration = INFINITY;  ///< In rad/s².

  bool operator==(const CartesianLimits&) const = default;

  /// Keeps the lower of each two.
  void tighten(const CartesianLimits& other) {
    speed = std::min(speed, other.speed);
    acceleration = std::min(acceleration, other.acceleration);
    angularSpeed = std::min(angularSpeed, other.angularSpeed);
    angularAcceleration = std::min(angularAcceleration, other.angularAcceleration);
  }
};

}  // namespace ompl::bimanual
