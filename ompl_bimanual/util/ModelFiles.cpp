#include "ompl_bimanual/util/ModelFiles.h"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <optional>
#include <set>

namespace ompl::bimanual::detail {
namespace {

/// The same under each of a file's names. It has the time of writing, since a deleted file's number is used again.
using FileIdentity = std::tuple<dev_t, ino_t, off_t, std::filesystem::file_time_type>;

std::optional<FileIdentity> identityOf(const std::filesystem::path& file) {
  struct stat status{};
  if (stat(file.c_str(), &status) != 0) return std::nullopt;
  std::error_code ignored;
  return FileIdentity{status.st_dev, status.st_ino, status.st_size, std::filesystem::last_write_time(file, ignored)};
}

struct ProtectedFiles {
  std::mutex mutex;
  std::set<FileIdentity> identities;
};

ProtectedFiles& protectedFiles() {
  static ProtectedFiles files;
  return files;
}

}  // namespace

std::string formatOf(const std::filesystem::path& file) {
  std::string format = file.extension().string().erase(0, 1);
  std::ranges::transform(format, format.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return format;
}

void protectModelFile(const std::filesystem::path& file) {
  const std::scoped_lock lock(protectedFiles().mutex);
  if (const auto identity = identityOf(file)) protectedFiles().identities.insert(*identity);
}

bool isModelFile(const std::filesystem::path& file) {
  constexpr std::array kFormats{"3mf", "dae",  "glb",  "gltf", "mtl", "obj",  "pcd",
                                "ply", "srdf", "step", "stl",  "stp", "urdf", "xacro"};
  const auto identity = identityOf(file);
  if (!identity) return false;
  std::error_code ignored;
  if (std::ranges::count(kFormats, formatOf(std::filesystem::canonical(file, ignored))) > 0) return true;
  const std::scoped_lock lock(protectedFiles().mutex);
  return protectedFiles().identities.contains(*identity);
}

}  // namespace ompl::bimanual::detail
