#pragma once

#include <bit>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ompl::bimanual::detail {

std::string toBase64(std::string_view bytes);
/// Nothing if the text is not base64.
std::optional<std::string> fromBase64(std::string_view text);

/// The numbers' bytes, least significant first, as a JavaScript typed array has them.
template <typename Number>
std::string packed(const std::vector<Number>& numbers) {
  static_assert(std::endian::native == std::endian::little);
  return toBase64({reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)});
}

template <typename Number>
std::optional<std::vector<Number>> unpacked(std::string_view text) {
  const auto bytes = fromBase64(text);
  if (!bytes || bytes->size() % sizeof(Number) != 0) return std::nullopt;
  std::vector<Number> numbers(bytes->size() / sizeof(Number));
  if (!numbers.empty()) std::memcpy(numbers.data(), bytes->data(), bytes->size());
  return numbers;
}

}  // namespace ompl::bimanual::detail
