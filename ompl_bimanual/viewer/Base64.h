#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ompl::bimanual::detail {

std::string toBase64(std::string_view bytes);

/// The numbers' bytes, for a JavaScript typed array.
template <typename Number>
std::string packed(const std::vector<Number>& numbers) {
  return toBase64({reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)});
}

}  // namespace ompl::bimanual::detail
