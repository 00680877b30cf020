#pragma once

#include <array>
#include <cmath>

#include "ompl_bimanual/base/geometry/PoseMath.h"

namespace ompl::bimanual::detail {

/// An angle as its cosine and sine.
///
/// Kinematics spends a fifth of its time converting these, if the C library does it. Both ways here start from a
/// tabled angle nearby and finish with a short series, which is good to 1e-14 over a few turns.
struct Angle {
  double cosine = 1;
  double sine = 0;

  static Angle of(double radians) {
    constexpr double kStep = kTurn / kSteps;
    constexpr double kLargest = 1e3;
    if (!(std::abs(radians) < kLargest)) return {std::cos(radians), std::sin(radians)};
    const int step = static_cast<int>(radians * (1 / kStep) + std::copysign(0.5, radians));
    const double x = radians - step * kStep;
    const double xx = x * x;
    const double c = 1 + xx * (-1.0 / 2 + xx * (1.0 / 24 + xx * (-1.0 / 720)));
    const double s = x + x * xx * (-1.0 / 6 + xx * (1.0 / 120 + xx * (-1.0 / 5040)));
    const Angle& near = kAroundTheCircle[static_cast<unsigned>(step) % kSteps];
    return {near.cosine * c - near.sine * s, near.sine * c + near.cosine * s};
  }

  /// From -π to π.
  double radians() const {
    const double across = std::abs(cosine);
    const double up = std::abs(sine);
    const double small = std::min(across, up);
    if (!(small < 1)) return NAN;
    const auto step = static_cast<std::size_t>(small * kSines);
    const auto& [angle, tabledCosine] = kArcSines[step];
    const double x = small * tabledCosine - std::max(across, up) * (static_cast<double>(step) / kSines);
    const double xx = x * x;
    const double inOctant = angle + x + x * xx * (1.0 / 6 + xx * (3.0 / 40 + xx * (15.0 / 336)));
    const double inQuadrant = kPi / 4 + std::copysign(inOctant - kPi / 4, up - across);
    return std::copysign(kPi / 2 + std::copysign(inQuadrant - kPi / 2, -cosine), sine);
  }

  Angle operator-() const { return {cosine, -sine}; }

 private:
  static constexpr unsigned kSteps = 128;
  static constexpr unsigned kSines = 64;
  static const std::array<Angle, kSteps> kAroundTheCircle;
  /// For each sine, the angle and its cosine.
  static const std::array<std::array<double, 2>, kSines> kArcSines;
};

}  // namespace ompl::bimanual::detail
