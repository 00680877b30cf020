#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace ompl::bimanual::detail {

/// Each has the lesser name first.
using LinkPairs = std::set<std::pair<std::string, std::string>>;

struct Srdf {
  std::string robot;
  LinkPairs disabledPairs;
  /// The links and joints that its groups name.
  std::set<std::string> members;
  /// Joint values by name, for each named state.
  std::multimap<std::string, std::map<std::string, double>> states;
};

/// Throws InputError.
Srdf readSrdf(const std::filesystem::path& file, const std::vector<std::filesystem::path>& packages);

}  // namespace ompl::bimanual::detail
