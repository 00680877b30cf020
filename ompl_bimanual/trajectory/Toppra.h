#pragma once

#include <array>
#include <boost/container/small_vector.hpp>
#include <limits>
#include <span>
#include <vector>

namespace ompl::bimanual::detail {

// Time-optimal timing by reachability analysis: TOPP-RA, after H. Pham and Q.-C. Pham.
//
// A path is a chain of steps, each with a parameter that runs from 0 to 1 at a constant acceleration. With x and y
// the squares of that parameter's speed at the two ends, the acceleration is (y - x) / 2, and a limit on a velocity,
// an acceleration or a wrench at either end is linear in them.

using SquaredSpeeds = std::array<double, 2>;

class StepLimits {
 public:
  /// The next step's x for each unit of this one's y.
  double handOver = 1;

  /// Requires `a x + b y <= most`, which standing still must meet.
  void require(double a, double b, double most);
  /// Requires `perAcceleration * acceleration + perSpeedSquared * speed² <= most` at the start (0) or the end (1).
  void requireAt(int end, double perAcceleration, double perSpeedSquared, double most);

  /// No squared speed at that end is greater.
  double most(int end) const { return most_[end]; }
  /// The greatest x from which the step can end at `y` or less.
  double fastestStart(double y) const;
  double fastestEnd(double x) const;

 private:
  /// One end's squared speed is at most `base + slope * the other's`.
  struct Bound {
    double base;
    double slope;

    double at(double other) const { return base + slope * other; }
  };

  using Bounds = boost::container::small_vector<Bound, 6>;

  static Bound tightest(const Bounds& bounds, double most, double other);

  std::array<Bounds, 2> bounds_;
  SquaredSpeeds most_{1e100, 1e100};
};

/// For each step, from rest to rest. There must be two or more.
std::vector<SquaredSpeeds> fastestSpeeds(std::span<const StepLimits> steps);

}  // namespace ompl::bimanual::detail
