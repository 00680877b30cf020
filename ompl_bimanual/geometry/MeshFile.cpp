#include <boost/container_hash/hash.hpp>
#include <unordered_map>

#include "ompl_bimanual/geometry/MeshReaders.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/Files.h"
#include "ompl_bimanual/util/ModelFiles.h"

namespace ompl::bimanual {
namespace detail {
namespace {

/// Gives corners at the same place one index.
Mesh welded(const std::vector<Triangle>& triangles, const Vector3& scale) {
  using Key = std::array<double, 3>;
  std::unordered_map<Key, int, boost::hash<Key>> indices(triangles.size());
  Mesh mesh;
  mesh.triangles.reserve(triangles.size());
  for (const Triangle& corners : triangles) {
    auto& triangle = mesh.triangles.emplace_back();
    for (int k = 0; k < 3; ++k) {
      const Vector3& corner = corners[k];
      const auto [entry, isNew] = indices.try_emplace({corner.x() + 0.0, corner.y() + 0.0, corner.z() + 0.0},
                                                      static_cast<int>(mesh.vertices.size()));
      if (isNew) mesh.vertices.emplace_back(corner.cwiseProduct(scale));
      triangle[k] = entry->second;
    }
  }
  return mesh;
}

std::vector<Triangle> readTriangles(const std::filesystem::path& file, double scale, AssimpReader& assimp) {
  if (isForAssimp(file)) return assimp.read(file);
  return formatOf(file) == "3mf" ? read3mf(file) : readStep(file, scale);
}

}  // namespace

bool isForAssimp(const std::filesystem::path& file) {
  const std::string format = formatOf(file);
  return format != "3mf" && format != "step" && format != "stp";
}

void rejectTriangleCount(const std::filesystem::path& file) {
  reject("{}: more than the limit of {} triangles; simplify the mesh", file.string(), kMostTriangles);
}

std::string bytesOf(const std::vector<Triangle>& triangles) {
  return {reinterpret_cast<const char*>(triangles.data()), triangles.size() * sizeof(Triangle)};
}

std::vector<Triangle> trianglesIn(const std::string& bytes) {
  std::vector<Triangle> triangles(bytes.size() / sizeof(Triangle));
  bytes.copy(reinterpret_cast<char*>(triangles.data()), triangles.size() * sizeof(Triangle));
  return triangles;
}

std::shared_ptr<const Mesh> loadMesh(const std::filesystem::path& file, const Vector3& scale, AssimpReader& assimp) {
  requireReadable(file, kMeshLimitMiB);
  protectModelFile(file);
  const std::vector<Triangle> triangles = readTriangles(file, scale.cwiseAbs().maxCoeff(), assimp);
  if (triangles.empty()) reject("{}: has no triangles; export a surface, not points or lines", file.string());
  for (const Triangle& corners : triangles)
    if (!(corners[0] + corners[1] + corners[2]).allFinite())
      reject("{}: has a vertex that is not a finite number; export it again", file.string());
  return std::make_shared<Mesh>(welded(triangles, scale));
}

}  // namespace detail

std::shared_ptr<const Mesh> loadMesh(const std::filesystem::path& file, const Vector3& scale) {
  detail::AssimpReader assimp;
  return detail::loadMesh(file, scale, assimp);
}

}  // namespace ompl::bimanual
