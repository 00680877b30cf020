#include <assimp/DefaultIOSystem.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#include <span>

#include "ompl_bimanual/geometry/MeshBytes.h"
#include "ompl_bimanual/geometry/MeshReaders.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/ModelFiles.h"

namespace ompl::bimanual::detail {
namespace {

/// Lists the files that assimp opens, such as a glTF file's buffers.
class ListingFiles final : public Assimp::DefaultIOSystem {
 public:
  explicit ListingFiles(std::vector<std::string>& opened) : opened_(opened) {}

  Assimp::IOStream* Open(const char* file, const char* mode) override {
    opened_.emplace_back(file);
    return DefaultIOSystem::Open(file, mode);
  }

 private:
  std::vector<std::string>& opened_;
};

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

std::vector<Triangle> importTriangles(const std::filesystem::path& file, std::vector<std::string>& opened) {
  Assimp::Importer importer;
  importer.SetIOHandler(new ListingFiles(opened));  // which it then owns
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_IGNORE_UP_DIRECTION, true);
  const aiScene* scene = readTriangulated(importer, file);
  if (scene == nullptr)
    reject("{}: cannot be read as a mesh ({}); export it again as STL, OBJ, DAE, PLY, glTF, 3MF or STEP", file.string(),
           importer.GetErrorString());
  std::vector<Triangle> triangles;
  for (const aiMesh* part : std::span(scene->mMeshes, scene->mNumMeshes)) {
    if (triangles.size() + part->mNumFaces > kMostTriangles) rejectTriangleCount(file);
    for (const aiFace& face : std::span(part->mFaces, part->mNumFaces)) {
      const auto corner = [&](int k) {
        const aiVector3D& vertex = part->mVertices[face.mIndices[k]];
        return Vector3(vertex.x, vertex.y, vertex.z);
      };
      if (face.mNumIndices == 3) triangles.push_back({corner(0), corner(1), corner(2)});
    }
  }
  return triangles;
}

/// Robots come as many STL files, whose reader is simple enough to need no process of its own.
bool needsIsolation(const std::filesystem::path& file) { return formatOf(file) != "stl"; }

/// Its result is the files that were opened, and last the triangles.
IsolatedJob importJob(const std::filesystem::path& file, std::size_t fileMiB) {
  const auto work = [file] {
    std::vector<std::string> texts;
    std::string bytes = bytesOf(importTriangles(file, texts));
    texts.push_back(std::move(bytes));
    return texts;
  };
  // A sound file is read at tens of MiB a second, in some ten times its size.
  return {work, 20 + static_cast<double>(fileMiB), 1024 + 100 * fileMiB};
}

}  // namespace

void AssimpReader::readAhead(const std::vector<std::filesystem::path>& files) {
  awaited_.clear();
  std::vector<IsolatedJob> jobs;
  for (const std::filesystem::path& file : files) {
    std::error_code error;
    const std::size_t fileMiB = std::filesystem::file_size(file, error) >> 20U;
    if (error || fileMiB >= kMeshLimitMiB || !isForAssimp(file) || !needsIsolation(file)) continue;
    if (std::ranges::count(awaited_, file) > 0) continue;
    awaited_.push_back(file);
    jobs.push_back(importJob(file, fileMiB));
  }
  if (!jobs.empty()) jobs_.emplace(std::move(jobs));
}

void AssimpReader::catchUpWith(const std::filesystem::path& file) try {
  while (jobs_ && std::ranges::count(awaited_, file) > 0) {
    const auto& result = results_[awaited_.front()] = jobs_->next();
    awaited_.pop_front();
    if (!result) awaited_.clear();
  }
} catch (const InputError&) {
  // The fault may be another file's. It is met again if that one is asked for.
  awaited_.clear();
}

std::vector<Triangle> AssimpReader::read(const std::filesystem::path& file) {
  if (std::vector<std::string> opened; !needsIsolation(file)) return importTriangles(file, opened);
  const IsolatedJob job = importJob(file, std::filesystem::file_size(file) >> 20U);
  catchUpWith(file);
  const auto ahead = results_.extract(file);
  const auto parts = ahead ? std::move(ahead.mapped()) : IsolatedJobs({job}).next();
  if (!parts)
    reject("{}: assimp crashes on this file, or does not finish it in {} s; it is damaged, so export it again",
           file.string(), job.mostSeconds);
  std::for_each(parts->begin(), parts->end() - 1, protectModelFile);
  return trianglesIn(parts->back());
}

}  // namespace ompl::bimanual::detail
