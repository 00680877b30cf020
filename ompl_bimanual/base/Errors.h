#pragma once

#include <fmt/format.h>

#include <string>
#include <utility>
#include <vector>

#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {

/// An error in one field of a scene, such as `arms[0].home`. Whoever knows the file adds the line.
class FieldError : public InputError {
 public:
  FieldError(std::string field, const std::string& message)
      : InputError(field.empty() ? message : field + ": " + message), field_(std::move(field)) {}

  const std::string& field() const { return field_; }

 private:
  std::string field_;
};

template <typename... Args>
[[noreturn]] void reject(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

template <typename... Args>
[[noreturn]] void rejectField(const std::string& field, fmt::format_string<Args...> message, Args&&... args) {
  throw FieldError(field, fmt::format(message, std::forward<Args>(args)...));
}

/// Runs `work`, blaming its errors on a field of the scene.
template <typename Work>
decltype(auto) inField(const std::string& field, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw FieldError(field, error.what());
  }
}

template <typename Map>
std::vector<std::string> keysOf(const Map& map) {
  std::vector<std::string> keys;
  keys.reserve(map.size());
  for (const auto& entry : map) keys.push_back(entry.first);
  return keys;
}

std::string inLowerCase(std::string text);

/// The one of `known` that `word` is nearly, but not quite. Empty if there is none.
std::string misspelt(const std::string& word, const std::vector<std::string>& known);

/// The remedy for an unknown name: the nearest of `known` if one is near, or else the choices.
std::string suggest(const std::string& word, const std::vector<std::string>& known);

}  // namespace ompl::bimanual::detail
