// ompl_bimanual_read_mesh FILE...: the only code that uses assimp.

#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <algorithm>
#include <assimp/Importer.hpp>
#include <span>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/readers/MeshBytes.h"
#include "ompl_bimanual/io/readers/Serve.h"

namespace ompl::bimanual::detail {
namespace {

const aiScene* readAsItIs(Assimp::Importer& importer, const std::filesystem::path& file) {
  const std::string format = formatOf(file);
  // The other readers know their own encodings and ends, and may need the files beside them.
  if (format != "obj" && format != "stl" && format != "ply" && format != "dae")
    return importer.ReadFile(file.string(), 0);
  const std::string bytes = readMeshBytes(file, format);
  return importer.ReadFileFromMemory(bytes.data(), bytes.size(), 0, format.c_str());
}

/// assimp's own steps crash on a face that names no vertex, or one that is not there.
const aiScene* readTriangulated(Assimp::Importer& importer, const std::filesystem::path& file) {
  const aiScene* scene = readAsItIs(importer, file);
  if (scene == nullptr) return nullptr;
  for (const aiMesh* part : std::span(scene->mMeshes, scene->mNumMeshes))
    for (const aiFace& face : std::span(part->mFaces, part->mNumFaces))
      if (face.mNumIndices == 0 || std::ranges::max(std::span(face.mIndices, face.mNumIndices)) >= part->mNumVertices)
        reject("{}: a face names a vertex that is not among the {}; export the mesh again", file.string(),
               part->mNumVertices);
  return importer.ApplyPostProcessing(aiProcess_Triangulate | aiProcess_PreTransformVertices);
}

Tessellation importTriangles(const std::filesystem::path& file) {
  requireReadable(file, kMeshLimitMiB);
  Assimp::Importer importer;
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
  const aiScene* scene = readTriangulated(importer, file);
  if (scene == nullptr)
    reject("{}: cannot be read as a mesh ({}); export it again as STL, OBJ, DAE, PLY, glTF, 3MF or STEP", file.string(),
           importer.GetErrorString());
  Tessellation result;
  for (const aiMesh* part : std::span(scene->mMeshes, scene->mNumMeshes)) {
    if (result.corners.size() / 3 + part->mNumFaces > kMostTriangles)
      reject("{}: more than the limit of {} triangles; simplify the mesh", file.string(), kMostTriangles);
    for (const aiFace& face : std::span(part->mFaces, part->mNumFaces))
      for (const unsigned index : std::span(face.mIndices, face.mNumIndices == 3 ? 3 : 0))
        result.corners.push_back({part->mVertices[index].x, part->mVertices[index].y, part->mVertices[index].z});
  }
  return result;
}

}  // namespace
}  // namespace ompl::bimanual::detail

int main(int count, char** words) try {
  using namespace ompl::bimanual::detail;
  for (const char* file : std::span(words, count).subspan(1))
    if (!serve(assimpLimitsOf(file), [&] { return importTriangles(file); })) return 1;
  return 0;
} catch (const std::exception&) {
  return 1;
}
