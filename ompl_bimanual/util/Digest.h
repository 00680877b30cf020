#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace ompl::bimanual::detail {

/// A hash of a sequence of values, to notice change. Saved certificates hold these: never alter how it adds.
class Digest {
 public:
  Digest& add(std::string_view text);
  Digest& add(double number);
  /// To the last bit, where add() rounds to a nanometre.
  Digest& addExactly(double number);
  Digest& add(std::span<const double> numbers);
  std::string hex() const;

 private:
  std::string bytes_;
};

}  // namespace ompl::bimanual::detail
