#pragma once

#include <cstdint>
#include <string>

namespace ompl::bimanual::detail {

/// Something in a robot's files that could hide a link or a limit. It is bad input until the scene says what is meant.
struct Risk {
  /// What the scene can say, which is about `name`.
  enum class Remedy : std::uint8_t { UncheckedLink, TrueToScale, IgnoredLimit, Velocity, PackageFolder };

  bool operator==(const Risk&) const = default;

  Remedy remedy;
  std::string name;
  std::string text;      ///< The place, and what is wrong there.
  std::string folder{};  ///< Of a package.
};

}  // namespace ompl::bimanual::detail
