#include "ompl_bimanual/robot/Resource.h"

#include <cstdlib>
#include <sstream>

#include "ompl_bimanual/util/Errors.h"

namespace ompl::bimanual::detail {
namespace {

namespace fs = std::filesystem;

void addFolders(const char* variable, const char* below, std::vector<fs::path>& roots) {
  const char* value = std::getenv(variable);
  std::istringstream list(value != nullptr ? value : "");
  for (std::string folder; std::getline(list, folder, ':');)
    if (!folder.empty()) roots.push_back(fs::path(folder) / below);
}

}  // namespace

fs::path resolve(const std::string& uri, const SearchPath& searchPath) {
  constexpr std::string_view kFile = "file://";
  constexpr std::string_view kPackage = "package://";
  if (uri.starts_with(kFile)) return searchPath.folder / uri.substr(kFile.size());
  if (!uri.starts_with(kPackage)) return searchPath.folder / uri;

  std::vector<fs::path> roots;
  roots.reserve(searchPath.packages.size());
  for (const fs::path& folder : searchPath.packages) roots.push_back(fs::absolute(folder / "."));
  addFolders("ROS_PACKAGE_PATH", ".", roots);
  addFolders("AMENT_PREFIX_PATH", "share", roots);
  addFolders("CMAKE_PREFIX_PATH", "share", roots);
  // A URDF's own package is usually a folder above it.
  for (fs::path above = fs::absolute(searchPath.folder / ".").lexically_normal(); above.has_relative_path();
       above = above.parent_path())
    roots.push_back(above / ".");
  const fs::path inside = uri.substr(kPackage.size());
  std::error_code ignored;
  for (const fs::path& root : roots) {
    if (fs::exists(root / inside, ignored)) return root / inside;
    // ROS 1 also lists a package's own folder.
    const fs::path parent = (root / "..").lexically_normal();
    if (!inside.empty() && fs::equivalent(parent / *inside.begin(), root, ignored) &&
        fs::exists(parent / inside, ignored))
      return parent / inside;
  }
  reject("{}: not found; add the folder that holds '{}' to `packages`, or to ROS_PACKAGE_PATH", uri,
         inside.empty() ? "" : inside.begin()->string());
}

}  // namespace ompl::bimanual::detail
