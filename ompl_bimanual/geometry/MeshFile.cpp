#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#include <boost/container_hash/hash.hpp>
#include <span>
#include <unordered_map>

#include "ompl_bimanual/geometry/MeshBytes.h"
#include "ompl_bimanual/geometry/Shape.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/Files.h"

namespace ompl::bimanual {
namespace {

constexpr std::size_t kMostTriangles = 1'000'000;

/// Gives corners at the same place one index.
class Welder {
 public:
  Welder(Mesh& mesh, Vector3 scale) : mesh_(mesh), scale_(std::move(scale)) {}

  int indexOf(const aiVector3D& corner) {
    const auto [entry, isNew] = indices_.try_emplace({corner.x + 0.0F, corner.y + 0.0F, corner.z + 0.0F},
                                                     static_cast<int>(mesh_.vertices.size()));
    if (isNew) mesh_.vertices.emplace_back(Vector3(corner.x, corner.y, corner.z).cwiseProduct(scale_));
    return entry->second;
  }

 private:
  using Key = std::array<ai_real, 3>;
  Mesh& mesh_;
  Vector3 scale_;
  std::unordered_map<Key, int, boost::hash<Key>> indices_;
};

const aiScene* readAsItIs(Assimp::Importer& importer, const std::filesystem::path& file) {
  std::string format = file.extension().string().erase(0, 1);
  std::ranges::transform(format, format.begin(), [](unsigned char letter) { return std::tolower(letter); });
  // The XML and JSON readers know their own encodings and ends, and may need the files beside them.
  if (format != "obj" && format != "stl" && format != "ply") return importer.ReadFile(file.string(), 0);
  const std::string bytes = detail::readMeshBytes(file, format);
  return importer.ReadFileFromMemory(bytes.data(), bytes.size(), 0, format.c_str());
}

/// assimp's own steps crash on a face that names no vertex, or one that is not there.
const aiScene* readTriangulated(Assimp::Importer& importer, const std::filesystem::path& file) {
  const aiScene* scene = readAsItIs(importer, file);
  if (scene == nullptr) return nullptr;
  for (const aiMesh* part : std::span(scene->mMeshes, scene->mNumMeshes))
    for (const aiFace& face : std::span(part->mFaces, part->mNumFaces))
      if (face.mNumIndices == 0 || std::ranges::max(std::span(face.mIndices, face.mNumIndices)) >= part->mNumVertices)
        detail::reject("{}: a face names a vertex that is not among the {}; export the mesh again", file.string(),
                       part->mNumVertices);
  return importer.ApplyPostProcessing(aiProcess_Triangulate | aiProcess_PreTransformVertices);
}

}  // namespace

std::shared_ptr<const Mesh> loadMesh(const std::filesystem::path& file, const Vector3& scale) {
  using detail::reject;
  detail::requireReadable(file, detail::kMeshLimitMiB);
  Assimp::Importer importer;
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
  const aiScene* scene = readTriangulated(importer, file);
  if (scene == nullptr)
    reject("{}: cannot be read as a mesh ({}); export it again as STL, OBJ, DAE, PLY or glTF", file.string(),
           importer.GetErrorString());

  auto mesh = std::make_shared<Mesh>();
  Welder welder(*mesh, scale);
  for (const aiMesh* part : std::span(scene->mMeshes, scene->mNumMeshes)) {
    if (mesh->triangles.size() + part->mNumFaces > kMostTriangles)
      reject("{}: more than the limit of {} triangles; simplify the mesh", file.string(), kMostTriangles);
    for (const aiFace& face : std::span(part->mFaces, part->mNumFaces)) {
      if (face.mNumIndices != 3) continue;
      auto& triangle = mesh->triangles.emplace_back();
      for (int corner = 0; corner < 3; ++corner)
        triangle[corner] = welder.indexOf(part->mVertices[face.mIndices[corner]]);
    }
  }
  if (mesh->triangles.empty()) reject("{}: has no triangles; export a surface, not points or lines", file.string());
  for (const Vector3& vertex : mesh->vertices)
    if (!vertex.allFinite()) reject("{}: has a vertex that is not a finite number; export it again", file.string());
  return mesh;
}

}  // namespace ompl::bimanual
