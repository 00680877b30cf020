#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace ompl::bimanual::detail {

/// The URDF that the `xacro` program makes of a file. Throws InputError if it is not installed, fails or hangs.
std::string expandXacro(const std::filesystem::path& file, const std::map<std::string, std::string>& arguments);

}  // namespace ompl::bimanual::detail
