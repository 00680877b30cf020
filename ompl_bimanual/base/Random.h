#pragma once

#include <cstddef>
#include <cstdint>
#include <random>

namespace ompl::bimanual::detail {

/// A generator for one task. Its numbers do not depend on the standard library's distributions.
class Random {
 public:
  /// Different `stream`s of one seed are independent, so tasks may run in any order.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
      : engine_((seed * 0x9E3779B97F4A7C15ULL) ^ (stream * 0xD1B54A32D192ED03ULL + 1)) {}

  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  std::size_t below(std::size_t count) { return engine_() % count; }
  std::uint32_t seed() { return static_cast<std::uint32_t>(engine_() >> 33U) + 1; }

 private:
  std::mt19937_64 engine_;
};

/// Term `index` of the van der Corput sequence in (0, 1): 1/2, 1/4, 3/4, 1/8, ... in base 2.
inline double vanDerCorput(std::size_t index, std::size_t base = 2) {
  double value = 0;
  double weight = 1;
  for (std::size_t digits = index + 1; digits > 0; digits /= base) {
    weight /= static_cast<double>(base);
    value += weight * static_cast<double>(digits % base);
  }
  return value;
}

}  // namespace ompl::bimanual::detail
