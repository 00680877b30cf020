#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <system_error>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"

namespace ompl::bimanual::detail {
namespace {

/// The readers lie beside the library, or the program that it is linked into. The path is taken as that is loaded,
/// before the working folder can change.
const std::filesystem::path kLibraryFile = []() noexcept {
  Dl_info symbol{};
  link_map* module = nullptr;
  dladdr1(&kStepError, &symbol, reinterpret_cast<void**>(&module), RTLD_DL_LINKMAP);
  const bool isProgram = *module->l_name == '\0';
  std::error_code ignored;
  return std::filesystem::canonical(isProgram ? "/proc/self/exe" : module->l_name, ignored);
}();

void startReader(std::optional<ChildProcess>& reader, const char* program, std::vector<std::string> words,
                 const char* remedy) try {
  words.insert(words.begin(), kLibraryFile.parent_path() / program);
  reader.emplace(words);
} catch (const std::system_error& error) {
  reject("{}: its reader {} cannot be started ({}); {}", words.back(), words.front(), error.what(), remedy);
}

void startAssimp(std::optional<ChildProcess>& reader, const std::deque<std::filesystem::path>& files) {
  startReader(reader, "ompl_bimanual_read_mesh", {files.begin(), files.end()}, "install it beside the library");
}

Facets receiveFacets(const ChildProcess& reader, const std::filesystem::path& file, const char* library,
                     const ReaderLimits& limits) {
  const auto receive = [&](void* into, std::size_t count) {
    const auto bytes = reader.read(count, limits.seconds);
    if (!bytes || bytes->size() != count)
      reject("{}: {} crashes on this file, or does not finish it in {} s; it is damaged, so export it again",
             file.string(), library, limits.seconds);
    bytes->copy(static_cast<char*>(into), count);
  };
  // A reader that a damaged file has led astray may claim any size.
  constexpr std::uint64_t kLongestFault = 1U << 16U;
  ReaderAnswer answer;
  receive(&answer, sizeof answer);
  Facets facets{std::vector<Triangle>(std::min<std::uint64_t>(answer.corners / 3, kMostTriangles)), answer.error};
  static_assert(sizeof(Triangle) == 3 * sizeof(Corner));
  receive(facets.triangles.data(), facets.triangles.size() * sizeof(Triangle));
  std::string fault(std::min(answer.faultBytes, kLongestFault), '\0');
  receive(fault.data(), fault.size());
  if (!fault.empty()) throw InputError(fault);
  return facets;
}

}  // namespace

void AssimpReader::readAhead(const std::vector<std::filesystem::path>& files) {
  awaited_.clear();
  for (const std::filesystem::path& file : files)
    if (std::error_code ignored;
        isForAssimp(file) && std::filesystem::is_regular_file(file, ignored) && std::ranges::count(awaited_, file) == 0)
      awaited_.push_back(file);
  if (!awaited_.empty()) startAssimp(ahead_, awaited_);
}

Facets AssimpReader::read(const std::filesystem::path& file) {
  while (ahead_ && std::ranges::count(awaited_, file) > 0) {
    const std::filesystem::path next = awaited_.front();
    awaited_.pop_front();
    try {
      results_[next] = receiveFacets(*ahead_, next, "assimp", assimpLimitsOf(next));
    } catch (const InputError&) {
      // Another file's fault is met again if that one is asked for.
      readAhead({awaited_.begin(), awaited_.end()});
      if (next == file) throw;
    }
  }
  if (const auto result = results_.find(file); result != results_.end()) return result->second;
  std::optional<ChildProcess> reader;
  startAssimp(reader, {file});
  return receiveFacets(reader.value(), file, "assimp", assimpLimitsOf(file));
}

Facets readStep(const std::filesystem::path& file, double scale) {
  std::optional<ChildProcess> reader;
  startReader(reader, "ompl_bimanual_read_step", {fmt::format("{}", kStepError / scale), file},
              "for STEP, build with OpenCASCADE (libocct-data-exchange-dev), or export the part as STL or 3MF");
  return receiveFacets(reader.value(), file, "OpenCASCADE", kStepLimits);
}

}  // namespace ompl::bimanual::detail
