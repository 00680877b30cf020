#include "ompl_bimanual/apps/cli/WarningLog.h"

#include <fmt/format.h>

#include <algorithm>

namespace ompl::bimanual::cli {

WarningLog::WarningLog() {
  msg::useOutputHandler(this);
  msg::setLogLevel(msg::LOG_WARN);
}

WarningLog& WarningLog::instance() {
  static WarningLog log;
  return log;
}

void WarningLog::log(const std::string& text, msg::LogLevel /*level*/, const char* /*file*/, int /*line*/) {
  const std::scoped_lock lock(mutex_);
  if (std::ranges::count(texts_, text) > 0) return;
  texts_.push_back(text);
  fmt::print(stderr, "warning: {}\n", text);
}

std::vector<std::string> WarningLog::texts() const {
  const std::scoped_lock lock(mutex_);
  return texts_;
}

void WarningLog::truncate(std::size_t count) {
  const std::scoped_lock lock(mutex_);
  texts_.resize(count);
}

}  // namespace ompl::bimanual::cli
