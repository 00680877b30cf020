#include "ompl_bimanual/base/Warnings.h"

#include <ompl/util/Console.h>

#include <algorithm>

namespace ompl::bimanual::detail {
namespace {

thread_local WarningScope* innermost = nullptr;

}  // namespace

void warnOf(const std::string& text) {
  if (innermost == nullptr)
    OMPL_WARN("%s", text.c_str());
  else if (std::ranges::count(innermost->texts_, text) == 0)
    innermost->texts_.push_back(text);
}

WarningScope::WarningScope() : outer_(std::exchange(innermost, this)) {}

WarningScope::~WarningScope() {
  innermost = outer_;
  for (const std::string& text : texts_) warnOf(text);
}

}  // namespace ompl::bimanual::detail
