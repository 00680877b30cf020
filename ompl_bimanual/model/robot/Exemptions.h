#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <utility>

namespace ompl::bimanual::detail {

/// Each has the lesser name first.
using LinkPairs = std::set<std::pair<std::string, std::string>>;

/// The pairs of a robot's links that its user says need no check, as an SRDF has them.
struct Exemptions {
  bool lists(const std::string& a, const std::string& b) const {
    return pairs.contains(std::minmax(a, b)) ||
           ((links.contains(a) || links.contains(b)) && !enabled.contains(std::minmax(a, b)));
  }

  LinkPairs pairs;
  /// Each is exempt against every other link, but for the `enabled` pairs.
  std::set<std::string> links;
  LinkPairs enabled;
};

}  // namespace ompl::bimanual::detail
