#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/io/files/ChildProcess.h"
#include "ompl_bimanual/io/meshes/ReaderProtocol.h"

namespace ompl::bimanual::detail {

// The readers behind loadMesh(). Each throws InputError.

/// In metres: half of the margin that planners keep, so that two such bodies together stay inside it.
constexpr double kStepError = 5e-5;

struct Facets {
  std::vector<Triangle> triangles;
  double error = 0;  ///< As ReaderAnswer has it.
};

class AssimpReader {
 public:
  /// Starts on these files in one process, while the caller goes on. What is wrong with one is left to read().
  void readAhead(const std::vector<std::filesystem::path>& files);
  Facets read(const std::filesystem::path& file);

 private:
  std::optional<ChildProcess> ahead_;
  std::deque<std::filesystem::path> awaited_;
  std::map<std::filesystem::path, Facets> results_;
};

/// In metres.
std::vector<Triangle> read3mf(const std::filesystem::path& file);
/// In metres. `scale` is what they will be multiplied by, which the error of the tessellation must allow for.
Facets readStep(const std::filesystem::path& file, double scale);

/// As the public one, with a reader that may have started on the file.
std::shared_ptr<const Mesh> loadMesh(const std::filesystem::path& file, const Vector3& scale, AssimpReader& assimp);

bool isForAssimp(const std::filesystem::path& file);

/// Such a file has y up.
bool isGltf(const std::filesystem::path& file);
inline Pose fromYUp() { return poseOf(Matrix3{{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}, Vector3::Zero()); }

}  // namespace ompl::bimanual::detail
