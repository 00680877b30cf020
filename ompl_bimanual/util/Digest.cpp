#include "ompl_bimanual/util/Digest.h"

#include <fmt/core.h>
#include <xxhash.h>

#include <array>
#include <bit>
#include <cmath>

namespace ompl::bimanual::detail {

Digest& Digest::add(std::string_view text) {
  add(static_cast<double>(text.size()));
  bytes_ += text;
  return *this;
}

Digest& Digest::add(double number) {
  // Rounding hides the last bits, which differ between compilers; the odd unit keeps typed decimals off ties.
  constexpr double kUnit = 1.0471975511965976e-9;
  return addExactly(std::rint(number / kUnit));
}

Digest& Digest::addExactly(double number) {
  const auto bytes = std::bit_cast<std::array<char, sizeof(double)>>(number + 0.0);  // -0 is 0
  bytes_.append(bytes.data(), bytes.size());
  return *this;
}

Digest& Digest::add(std::span<const double> numbers) {
  for (const double number : numbers) add(number);
  return *this;
}

std::string Digest::hex() const {
  const XXH128_hash_t hash = XXH3_128bits(bytes_.data(), bytes_.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

}  // namespace ompl::bimanual::detail
