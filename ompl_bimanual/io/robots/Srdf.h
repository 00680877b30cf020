#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>
#include "ompl_bimanual/model/robot/Exemptions.h"

namespace ompl::bimanual::detail {

struct Srdf {
  std::string robot;
  Exemptions exemptions;
  /// The links and joints that its groups name.
  std::set<std::string> members;
  /// Joint values by name, for each named state.
  std::multimap<std::string, std::map<std::string, double>> states;
};

/// Throws InputError.
Srdf readSrdf(const std::filesystem::path& file, const std::vector<std::filesystem::path>& packages);

}  // namespace ompl::bimanual::detail
