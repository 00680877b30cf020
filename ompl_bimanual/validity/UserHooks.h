#pragma once

#include <functional>

#include "ompl_bimanual/scene/Configuration.h"

namespace ompl::bimanual::detail {

/// What the user has set on an OMPL space information. Each is empty unless it was set, and is called from one thread
/// at a time.
struct UserHooks {
  explicit operator bool() const { return isValid || isValidMotion || sample; }

  std::function<bool(const Configuration&)> isValid{};
  std::function<bool(const Configuration&, const Configuration&)> isValidMotion{};
  std::function<Configuration()> sample{};
};

}  // namespace ompl::bimanual::detail
