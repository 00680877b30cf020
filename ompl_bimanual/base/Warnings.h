#pragma once

#include <fmt/format.h>

#include <string>
#include <utility>
#include <vector>

namespace ompl::bimanual::detail {

/// Tells the user what was guessed or left out. It goes to this thread's innermost WarningScope, or else to OMPL's log.
void warnOf(const std::string& text);

template <typename... Args>
void warn(fmt::format_string<Args...> message, Args&&... args) {
  warnOf(fmt::format(message, std::forward<Args>(args)...));
}

/// Gathers this thread's warnings, each once. Those that are not taken are passed on when it ends.
class WarningScope {
 public:
  WarningScope();
  WarningScope(const WarningScope&) = delete;
  WarningScope& operator=(const WarningScope&) = delete;
  ~WarningScope();

  std::vector<std::string> take() { return std::exchange(texts_, {}); }

 private:
  friend void warnOf(const std::string& text);

  WarningScope* outer_;
  std::vector<std::string> texts_;
};

}  // namespace ompl::bimanual::detail
