#pragma once

#include <filesystem>
#include <string>

namespace ompl::bimanual::detail {

/// The contents of an OBJ, STL, PLY or COLLADA file, as assimp can be trusted with them: text is plain UTF-8, since it
/// would drop an OBJ's first vertex with the byte-order mark. Throws InputError if the file is cut short, on which it
/// would hang or read half a shape.
std::string readMeshBytes(const std::filesystem::path& file, const std::string& format);

}  // namespace ompl::bimanual::detail
