#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ompl::bimanual::detail {

/// What a child process writes to a pipe, which this closes. Nothing if the child fails; if it takes too long or writes
/// too much, it is killed.
std::optional<std::string> outputOf(pid_t child, int pipe, double mostSeconds, std::size_t mostBytes);

/// Work for a library that may crash, hang or take all memory on a damaged file.
struct IsolatedJob {
  std::function<std::vector<std::string>()> work;
  double mostSeconds;
  std::size_t mostMiB;
};

/// A copy of this process that does jobs in order, while this one goes on. It ends at the first that fails.
class IsolatedJobs {
 public:
  explicit IsolatedJobs(std::vector<IsolatedJob> jobs);
  IsolatedJobs(const IsolatedJobs&) = delete;
  IsolatedJobs& operator=(const IsolatedJobs&) = delete;
  ~IsolatedJobs();

  /// The next job's result, or nothing if it crashes or passes a limit. Its InputError is thrown again here.
  std::optional<std::vector<std::string>> next();

 private:
  std::vector<IsolatedJob> jobs_;
  std::size_t taken_ = 0;
  pid_t child_ = -1;
  int pipe_ = -1;
};

}  // namespace ompl::bimanual::detail
