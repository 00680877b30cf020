#pragma once

#include <map>
#include "ompl_bimanual/model/robot/Risk.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// The file that a path, `file://` or `package://` names. Throws InputError if no package holds it.
std::filesystem::path resolve(const std::string& uri, const SearchPath& searchPath);

/// The same for a file that a URDF names. If its package is not found, the end of its path is looked for near the URDF,
/// and `risks` says what was taken.
std::filesystem::path resolveNearby(const std::string& uri, const SearchPath& searchPath, std::vector<Risk>& risks);

/// The packages within reach, by the names in their package.xml, or else by their folders'.
std::map<std::string, std::filesystem::path> findPackages(const SearchPath& searchPath);

}  // namespace ompl::bimanual::detail
