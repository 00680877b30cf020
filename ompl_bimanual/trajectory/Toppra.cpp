#include "ompl_bimanual/trajectory/Toppra.h"

#include <algorithm>

namespace ompl::bimanual::detail {

void StepLimits::require(double a, double b, double most) {
  if (a <= 0 && b <= 0) return;
  if (a > 0 && b > 0) {
    // A little stricter than asked, so that more speed at one end never costs any at the other, and the greedy pass
    // is optimal.
    for (double& speed : most_) speed = std::min(speed, most / (a + b));
    return;
  }
  const int end = a > 0 ? 0 : 1;
  if (most >= most_[end] * std::max(a, b)) return;
  const Bound bound{most / std::max(a, b), -std::min(a, b) / std::max(a, b)};
  Bounds& known = bounds_[end];
  if (bound.slope == 0)
    most_[end] = bound.base;
  else if (!known.empty() && known.back().slope == bound.slope)
    known.back().base = std::min(known.back().base, bound.base);
  else
    known.push_back(bound);
}

void StepLimits::requireAt(int end, double perAcceleration, double perSpeedSquared, double most) {
  require((end == 0 ? perSpeedSquared : 0) - perAcceleration / 2,
          (end == 1 ? perSpeedSquared : 0) + perAcceleration / 2, most);
}

StepLimits::Bound StepLimits::tightest(const Bounds& bounds, double most, double other) {
  Bound best{most, 0};
  for (const Bound& bound : bounds)
    if (bound.at(other) < best.at(other)) best = bound;
  return best;
}

double StepLimits::fastestStart(double y) const {
  // Comes down from above, to where the two bounds that are tightest cross, until all hold.
  for (double x = most_[0];;) {
    const Bound end = tightest(bounds_[1], std::min(y, most_[1]), x);
    const Bound start = tightest(bounds_[0], most_[0], end.at(x));
    if (!(start.at(end.at(x)) < (1 - 1e-12) * x)) return x;
    x = std::min(start.at(end.at(x)), start.at(end.base) / (1 - start.slope * end.slope));
  }
}

double StepLimits::fastestEnd(double x) const { return tightest(bounds_[1], most_[1], x).at(x); }

std::vector<SquaredSpeeds> fastestSpeeds(std::span<const StepLimits> steps) {
  std::vector<SquaredSpeeds> speeds(steps.size(), {0, 0});
  for (std::size_t i = steps.size() - 1; i > 0; --i)
    speeds[i - 1][1] = steps[i].fastestStart(speeds[i][1]) / steps[i - 1].handOver;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    speeds[i][0] = i == 0 ? 0 : speeds[i - 1][1] * steps[i - 1].handOver;
    speeds[i][1] = std::min(speeds[i][1], steps[i].fastestEnd(speeds[i][0]));
  }
  return speeds;
}

}  // namespace ompl::bimanual::detail
