#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>

struct XXH3_state_s;

namespace ompl::bimanual::detail {

/// A hash of a sequence of values, to notice change. Saved certificates hold these: never alter how it adds.
class Digest {
 public:
  Digest();

  Digest& add(std::string_view text);
  Digest& add(double number);
  /// To the last bit, where add() rounds to a nanometre.
  Digest& addExactly(double number);
  Digest& add(std::span<const double> numbers);
  std::string hex() const;

 private:
  void hashPending() const;

  std::unique_ptr<XXH3_state_s, void (*)(XXH3_state_s*)> state_;
  mutable std::string pending_;  // numbers are hashed many at a time
};

}  // namespace ompl::bimanual::detail
