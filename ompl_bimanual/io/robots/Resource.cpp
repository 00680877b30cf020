#include "ompl_bimanual/io/robots/Resource.h"

#include <tinyxml2.h>
#include <algorithm>
#include <cstdlib>
#include <ranges>
#include <sstream>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"

namespace ompl::bimanual::detail {

namespace {

namespace fs = std::filesystem;

constexpr std::string_view kFile = "file://";
constexpr std::string_view kPackage = "package://";

void addFolders(const char* variable, const char* below, std::vector<fs::path>& roots) {
  const char* value = std::getenv(variable);
  std::istringstream list(value != nullptr ? value : "");
  for (std::string folder; std::getline(list, folder, ':');)
    if (!folder.empty()) roots.push_back(fs::path(folder) / below);
}

std::vector<fs::path> statedRoots(const SearchPath& searchPath) {
  std::vector<fs::path> roots;
  roots.reserve(searchPath.packages.size());
  for (const fs::path& folder : searchPath.packages) roots.push_back(fs::absolute(folder / "."));
  addFolders("ROS_PACKAGE_PATH", ".", roots);
  addFolders("AMENT_PREFIX_PATH", "share", roots);
  addFolders("CMAKE_PREFIX_PATH", "share", roots);
  return roots;
}

/// A URDF's own package is usually one of these. The nearest comes first.
std::vector<fs::path> foldersAbove(const SearchPath& searchPath) {
  std::vector<fs::path> folders;
  for (fs::path above = fs::absolute(searchPath.folder / ".").lexically_normal().parent_path();
       above.has_relative_path(); above = above.parent_path())
    folders.push_back(above);
  return folders;
}

using Packages = std::map<std::string, fs::path>;

void addPackages(const fs::path& folder, int depth, Packages& named, Packages& plain) {
  constexpr std::size_t kMostFolders = 2000;
  std::error_code ignored;
  plain.emplace((folder / ".").lexically_normal().parent_path().filename(), folder);
  if (tinyxml2::XMLDocument xml; fs::is_regular_file(folder / "package.xml", ignored) &&
                                 xml.LoadFile((folder / "package.xml").c_str()) == tinyxml2::XML_SUCCESS) {
    const tinyxml2::XMLElement* element =
        tinyxml2::XMLHandle(xml).FirstChildElement("package").FirstChildElement("name").ToElement();
    std::string name;
    if (element != nullptr && element->GetText() != nullptr && std::istringstream(element->GetText()) >> name)
      named.emplace(name, folder);
    return;
  }
  std::vector<fs::path> children;
  for (fs::directory_iterator entry(folder, ignored);
       depth > 0 && entry != fs::directory_iterator() && children.size() < kMostFolders; entry.increment(ignored))
    if (entry->is_directory(ignored) && !entry->path().filename().string().starts_with('.'))
      children.push_back(entry->path());
  std::ranges::sort(children);
  for (const fs::path& child : children) addPackages(child, depth - 1, named, plain);
}

std::optional<fs::path> findInPackages(const fs::path& inside, const SearchPath& searchPath) {
  if (inside.empty()) return std::nullopt;
  // The longest name comes last.
  for (const auto& [name, folder] : searchPath.packageFolders | std::views::reverse)
    if (const std::string path = inside.string(); path.starts_with(name + "/"))
      return folder / fs::path(path.substr(name.size())).relative_path();
  std::vector<fs::path> roots = statedRoots(searchPath);
  for (const fs::path& above : foldersAbove(searchPath)) roots.push_back(above / ".");
  std::error_code ignored;
  for (const fs::path& root : roots) {
    if (fs::exists(root / inside, ignored)) return root / inside;
    // ROS 1 also lists a package's own folder.
    const fs::path parent = (root / "..").lexically_normal();
    if (fs::equivalent(parent / *inside.begin(), root, ignored) && fs::exists(parent / inside, ignored))
      return parent / inside;
  }
  const Packages packages = findPackages(searchPath);
  const auto package = packages.find(*inside.begin());
  if (package == packages.end()) return std::nullopt;
  const fs::path file = package->second / inside.lexically_relative(*inside.begin());
  return fs::exists(file, ignored) ? std::optional(file) : std::nullopt;
}

}  // namespace

std::map<std::string, fs::path> findPackages(const SearchPath& searchPath) {
  // A workspace's packages lie a few folders down, and a URDF's neighbours a few folders up.
  constexpr int kDeepest = 3;
  constexpr std::size_t kHighest = 5;
  Packages named;
  Packages plain;
  for (const fs::path& root : statedRoots(searchPath)) addPackages(root, kDeepest, named, plain);
  const std::vector<fs::path> above = foldersAbove(searchPath);
  for (std::size_t i = 0; i < std::min(kHighest, above.size()); ++i) addPackages(above[i], 1, named, plain);
  named.merge(plain);
  return named;
}

fs::path resolve(const std::string& uri, const SearchPath& searchPath) {
  if (!uri.starts_with(kPackage)) return searchPath.folder / uri.substr(uri.starts_with(kFile) ? kFile.size() : 0);
  const fs::path inside = uri.substr(kPackage.size());
  if (const auto found = findInPackages(inside, searchPath)) return *found;
  const std::string name = inside.empty() ? "" : inside.begin()->string();
  const Packages packages = findPackages(searchPath);
  const auto package = packages.find(name);
  if (package == packages.end() && name.find('\\') == std::string::npos)
    reject("{}: not found; add the folder that holds '{}' to `packages`, or to ROS_PACKAGE_PATH", uri, name);
  if (package == packages.end()) reject("{}: not found; {}", uri, remedyForMissing(inside));
  reject("{}: the package at {} has no such file; {}", uri, package->second.lexically_normal().string(),
         remedyForMissing(package->second / inside.lexically_relative(name)));
}

fs::path resolveNearby(const std::string& uri, const SearchPath& searchPath, std::vector<Risk>& risks) {
  constexpr std::size_t kHighest = 4;
  if (!uri.starts_with(kPackage)) return resolve(uri, searchPath);
  const fs::path inside = uri.substr(kPackage.size());
  if (const auto found = findInPackages(inside, searchPath)) return *found;
  const std::vector<fs::path> above = foldersAbove(searchPath);
  // The longest end first. A file's name alone could be its visual twin, so it must be all that the package is asked
  // for.
  const std::string path = inside.string();
  for (std::size_t cut = path.find('/'); cut != std::string::npos && (cut == path.find('/') || cut != path.rfind('/'));
       cut = path.find('/', cut + 1)) {
    for (std::size_t i = 0; i < std::min(kHighest, above.size()); ++i) {
      const fs::path file = above[i] / fs::path(path.substr(cut + 1)).relative_path();
      if (std::error_code ignored; !fs::is_regular_file(file, ignored)) continue;
      risks.push_back({Risk::Remedy::PackageFolder, path.substr(0, cut),
                       fmt::format("{} is not found, though {} may be the same file", uri, file.string()), above[i]});
      return file;
    }
  }
  return resolve(uri, searchPath);
}

}  // namespace ompl::bimanual::detail
