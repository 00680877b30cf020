#include <boost/container_hash/hash.hpp>
#include <unordered_map>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"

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

Facets readFacets(const std::filesystem::path& file, double scale, AssimpReader& assimp) {
  if (isForAssimp(file)) return assimp.read(file);
  return formatOf(file) == "3mf" ? Facets{read3mf(file)} : readStep(file, scale);
}

}  // namespace

bool isForAssimp(const std::filesystem::path& file) {
  const std::string format = formatOf(file);
  return format != "3mf" && format != "step" && format != "stp";
}

bool isGltf(const std::filesystem::path& file) { return formatOf(file) == "gltf" || formatOf(file) == "glb"; }

std::shared_ptr<const Mesh> loadMesh(const std::filesystem::path& file, const Vector3& scale, AssimpReader& assimp) {
  requireReadable(file, kMeshLimitMiB);
  const double largest = scale.cwiseAbs().maxCoeff();
  const auto [triangles, error] = readFacets(file, largest, assimp);
  if (triangles.empty()) reject("{}: has no triangles; export a surface, not points or lines", file.string());
  for (const Triangle& corners : triangles)
    if (!(corners[0] + corners[1] + corners[2]).allFinite())
      reject("{}: has a vertex that is not a finite number; export it again", file.string());
  auto mesh = std::make_shared<Mesh>(welded(triangles, scale));
  mesh->error = largest * error;
  return mesh;
}

}  // namespace detail

std::shared_ptr<const Mesh> loadMesh(const std::filesystem::path& file, const Vector3& scale) {
  detail::AssimpReader assimp;
  return detail::loadMesh(file, scale, assimp);
}

}  // namespace ompl::bimanual
