#pragma once

#include <algorithm>
#include <cmath>

#include "ompl_bimanual/base/Deadline.h"

namespace ompl::bimanual::detail {

constexpr int kRepeats = 5;

/// The least of a few runs, which is the one that other programs disturbed least.
template <typename Work>
double leastMicroseconds(const Work& work) {
  double least = INFINITY;
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    const Stopwatch stopwatch;
    work();
    least = std::min(least, stopwatch.seconds());
  }
  return 1e6 * least;
}

}  // namespace ompl::bimanual::detail
