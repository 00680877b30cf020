#pragma once

#include <filesystem>
#include <set>
#include <string>

namespace ompl::bimanual::detail {

/// Each has the lesser name first.
using LinkPairs = std::set<std::pair<std::string, std::string>>;

/// The <disable_collisions> of an SRDF. Throws InputError.
LinkPairs readDisabledPairs(const std::filesystem::path& file);

}  // namespace ompl::bimanual::detail
