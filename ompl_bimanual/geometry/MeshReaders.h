#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <vector>

#include "ompl_bimanual/geometry/Surface.h"
#include "ompl_bimanual/util/ChildProcess.h"

namespace ompl::bimanual::detail {

constexpr std::size_t kMeshLimitMiB = 256;
constexpr std::size_t kMostTriangles = 1'000'000;

// The readers behind loadMesh(). Each throws InputError.

class AssimpReader {
 public:
  /// Starts on these files in one child process, while the caller goes on. What is wrong with one is left to read().
  void readAhead(const std::vector<std::filesystem::path>& files);
  std::vector<Triangle> read(const std::filesystem::path& file);

 private:
  /// Waits for the child to get past the file, if it has that to read.
  void catchUpWith(const std::filesystem::path& file);

  std::optional<IsolatedJobs> jobs_;
  std::deque<std::filesystem::path> awaited_;
  std::map<std::filesystem::path, std::optional<std::vector<std::string>>> results_;
};

/// In metres.
std::vector<Triangle> read3mf(const std::filesystem::path& file);
/// In metres. `scale` is what they will be multiplied by, which the error of the tessellation must allow for.
std::vector<Triangle> readStep(const std::filesystem::path& file, double scale);

/// As the public one, with a reader that may have started on the file.
std::shared_ptr<const Mesh> loadMesh(const std::filesystem::path& file, const Vector3& scale, AssimpReader& assimp);
bool isForAssimp(const std::filesystem::path& file);

[[noreturn]] void rejectTriangleCount(const std::filesystem::path& file);

/// For the way out of an isolated reader, and back.
std::string bytesOf(const std::vector<Triangle>& triangles);
std::vector<Triangle> trianglesIn(const std::string& bytes);

}  // namespace ompl::bimanual::detail
