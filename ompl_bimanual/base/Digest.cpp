#include "ompl_bimanual/base/Digest.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <array>
#include <bit>
#include <cmath>

namespace ompl::bimanual::detail {

Digest::Digest() : state_(XXH3_createState(), [](XXH3_state_t* state) { XXH3_freeState(state); }) {
  if (!state_) throw std::bad_alloc();
  XXH3_128bits_reset(state_.get());
}

void Digest::hashPending() const {
  XXH3_128bits_update(state_.get(), pending_.data(), pending_.size());
  pending_.clear();
}

Digest& Digest::add(std::string_view text) {
  add(static_cast<double>(text.size()));
  hashPending();
  XXH3_128bits_update(state_.get(), text.data(), text.size());
  return *this;
}

Digest& Digest::add(double number) {
  // Rounding hides the last bits, which differ between compilers; the odd unit keeps typed decimals off ties.
  constexpr double kUnit = 1.0471975511965976e-9;
  return addExactly(std::rint(number / kUnit));
}

Digest& Digest::addExactly(double number) {
  constexpr std::size_t kMostPending = 4096;
  const auto bytes = std::bit_cast<std::array<char, sizeof(double)>>(number + 0.0);  // -0 is 0
  pending_.append(bytes.data(), bytes.size());
  if (pending_.size() >= kMostPending) hashPending();
  return *this;
}

Digest& Digest::add(std::span<const double> numbers) {
  for (const double number : numbers) add(number);
  return *this;
}

std::string Digest::hex() const {
  hashPending();
  const XXH128_hash_t hash = XXH3_128bits_digest(state_.get());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

}  // namespace ompl::bimanual::detail
