#pragma once

#include <stdexcept>

namespace ompl::bimanual {

/// Input that cannot be used. The message names the file, the place, the value and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ompl::bimanual
