#pragma once

#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// The file that a path, `file://` or `package://` names. Throws InputError if no package holds it.
std::filesystem::path resolve(const std::string& uri, const SearchPath& searchPath);

}  // namespace ompl::bimanual::detail
