#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace ompl::bimanual {

/// How a long computation is run.
struct WorkOptions {
  /// The same input and seed give the same result on any number of threads, unless time runs out.
  std::uint32_t seed = 1;
  /// 0 for all cores.
  int threads = 0;
  double timeLimit = 120;
  /// Polled often, from any thread. Once it returns true, the work ends as if time had run out.
  std::function<bool()> stop{};
  /// Gets a line for a person to read, from one thread at a time.
  std::function<void(const std::string&)> progress{};
};

}  // namespace ompl::bimanual
