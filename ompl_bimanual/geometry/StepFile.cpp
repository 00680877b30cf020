#include <dlfcn.h>

#include "ompl_bimanual/geometry/MeshReaders.h"
#include "ompl_bimanual/geometry/StepPlugin.h"
#include "ompl_bimanual/util/ChildProcess.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/Warnings.h"

namespace ompl::bimanual::detail {
namespace {

/// In metres: half of the margin that planners keep, so that two such bodies together stay inside it.
constexpr double kStepError = 5e-5;
constexpr double kStepSeconds = 600;
constexpr std::size_t kStepMiB = 16'384;

/// OpenCASCADE is some sixty libraries, which only those who name a STEP file should wait for.
decltype(&bimanualTessellateStep) openStepPlugin(const std::filesystem::path& file) {
  Dl_info library{};
  dladdr(&kStepError, &library);
  const auto plugin = std::filesystem::path(library.dli_fname).replace_filename("libompl_bimanual_step.so");
  void* handle = dlopen(plugin.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* entry = handle != nullptr ? dlsym(handle, "bimanualTessellateStep") : nullptr;
  if (entry == nullptr)
    reject(
        "{}: STEP needs a plugin that cannot be opened ({}); build with OpenCASCADE installed "
        "(libocct-data-exchange-dev), or export the part as STL or 3MF",
        file.string(), dlerror());
  return reinterpret_cast<decltype(&bimanualTessellateStep)>(entry);
}

}  // namespace

std::vector<Triangle> readStep(const std::filesystem::path& file, double scale) {
  const auto tessellate = openStepPlugin(file);
  const auto work = [&]() -> std::vector<std::string> {
    StepSurface surface;
    tessellate({std::filesystem::absolute(file), kStepError / scale, kMostTriangles}, surface);
    if (!surface.fault.empty()) reject("{}: {}", file.string(), surface.fault);
    std::vector<Triangle> triangles(surface.corners.size() / 3);
    for (std::size_t i = 0; i < surface.corners.size(); ++i)
      triangles[i / 3][i % 3] = Vector3(surface.corners[i].data());
    if (scale * surface.error <= kStepError) return {bytesOf(triangles)};
    return {bytesOf(triangles),
            fmt::format("{}: its triangles are up to {:.2g} mm from its surfaces, where planners allow for {:g} mm; "
                        "add the rest to `settings.tolerance`",
                        file.string(), 1e3 * scale * surface.error, 1e3 * kStepError)};
  };
  const auto parts = IsolatedJobs({{work, kStepSeconds, kStepMiB}}).next();
  if (!parts)
    reject("{}: OpenCASCADE crashes on this file, or does not finish it in {} s; export it again, or as STL",
           file.string(), kStepSeconds);
  std::for_each(parts->begin() + 1, parts->end(), warnOf);
  return trianglesIn(parts->front());
}

}  // namespace ompl::bimanual::detail
