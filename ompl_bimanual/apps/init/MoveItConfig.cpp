#include "ompl_bimanual/apps/init/MoveItConfig.h"

#include <algorithm>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/robots/Resource.h"

namespace ompl::bimanual::detail {

namespace {

/// With `robot`, only an SRDF that can be read, and is for that robot.
std::optional<MoveItConfig> configIn(const std::filesystem::path& package, const std::optional<std::string>& robot,
                                     const SearchPath& searchPath) {
  std::error_code ignored;
  std::vector<std::filesystem::path> files;
  for (const char* folder : {"config", "srdf", "."})
    for (const auto& entry : std::filesystem::directory_iterator(package / folder, ignored))
      if (entry.path().extension() == ".srdf" || entry.path().stem().extension() == ".srdf")
        files.push_back(entry.path());
  std::ranges::sort(files);
  for (const std::filesystem::path& file : files) {
    try {
      MoveItConfig config{file, readSrdf(file, searchPath.packages), package / "config/joint_limits.yaml"};
      if (!std::filesystem::exists(config.limitsFile, ignored)) config.limitsFile.clear();
      if (!robot || config.srdf.robot == *robot) return config;
    } catch (const InputError&) {
      if (!robot) throw;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<MoveItConfig> findMoveItConfig(const std::filesystem::path& folder, const std::string& robot,
                                             const SearchPath& searchPath) {
  if (!folder.empty()) {
    auto config = configIn(folder, robot, searchPath);
    if (!config) config = configIn(folder, std::nullopt, searchPath);
    if (!config)
      reject("{}: it has no config/*.srdf; give --moveit the folder of a MoveIt config package", folder.string());
    return config;
  }
  for (const auto& [name, package] : findPackages(searchPath))
    if (auto config = name.find("moveit") != std::string::npos ? configIn(package, robot, searchPath) : std::nullopt)
      return config;
  return std::nullopt;
}

}  // namespace ompl::bimanual::detail
