#pragma once

#include <stdexcept>

/// What C++ returns as a verdict, Python raises. With InputError, these are the program's four exit codes.
namespace ompl::bimanual::python {

struct CheckError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct InfeasibleError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct UndecidedError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace ompl::bimanual::python
