#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace ompl::bimanual::detail {

/// Another program, whose standard output is read here. It is spawned, since a child of fork() in a threaded host may
/// hang on a lock that another thread held.
class ChildProcess {
 public:
  /// `words` begins with the program, which is looked for on the PATH unless it has a folder. Each of `variables`, as
  /// NAME=VALUE, replaces this process's own. Throws std::system_error if it cannot be started.
  explicit ChildProcess(std::vector<std::string> words, std::vector<std::string> variables = {},
                        const std::filesystem::path& errorFile = "/dev/null");
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  /// Kills it if it still runs.
  ~ChildProcess();

  /// The next `count` bytes, or fewer at the end of its output. Nothing if they take too long.
  std::optional<std::string> read(std::size_t count, double mostSeconds) const;

  /// Waits for it to end.
  bool succeeds();

 private:
  pid_t child_ = -1;
  int pipe_ = -1;
};

}  // namespace ompl::bimanual::detail
