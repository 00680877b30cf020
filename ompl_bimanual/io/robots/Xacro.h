#pragma once

#include <filesystem>
#include <map>
#include <string>
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// The URDF that the `xacro` program makes of a file. `$(find NAME)` finds what `package://NAME` would.
/// Throws InputError if it is not installed, fails or hangs.
std::string expandXacro(const std::filesystem::path& file, const std::map<std::string, std::string>& arguments,
                        const SearchPath& searchPath);

}  // namespace ompl::bimanual::detail
