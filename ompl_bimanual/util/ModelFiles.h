#pragma once

#include <filesystem>
#include <string>

namespace ompl::bimanual::detail {

/// The suffix, in lower case and without its dot.
std::string formatOf(const std::filesystem::path& file);

/// Notes that a scene was read from this file, so that no output of this process replaces it while it stays as it is.
void protectModelFile(const std::filesystem::path& file);

/// Does the file exist, and is it protected or named as a robot, a mesh or a cloud is? The latter covers those that a
/// scene uses and we never open, such as visual meshes and what xacro includes.
bool isModelFile(const std::filesystem::path& file);

}  // namespace ompl::bimanual::detail
