#pragma once

#include <ompl/util/Console.h>

#include <mutex>
#include <string>
#include <vector>

namespace ompl::bimanual::cli {

/// Prints each of OMPL's messages once, to standard error, and keeps them for `--json`.
class WarningLog final : public msg::OutputHandler {
 public:
  /// The first call makes it OMPL's handler.
  static WarningLog& instance();

  void log(const std::string& text, msg::LogLevel level, const char* file, int line) override;

  std::vector<std::string> texts() const;
  /// Forgets all but the first `count`.
  void truncate(std::size_t count);

 private:
  WarningLog();

  mutable std::mutex mutex_;
  std::vector<std::string> texts_;
};

}  // namespace ompl::bimanual::cli
