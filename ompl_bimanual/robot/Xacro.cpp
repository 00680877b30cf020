#include "ompl_bimanual/robot/Xacro.h"

#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <array>

#include <cstdlib>
#include "ompl_bimanual/robot/Resource.h"
#include "ompl_bimanual/util/ChildProcess.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/Files.h"
#include "ompl_bimanual/util/JsonField.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kXacroSeconds = 60;
constexpr std::size_t kXacroMostBytes = 16U << 20U;

/// A temporary folder with a stand-in for the module through which xacro asks ROS 2 where a package is.
class PackageIndex {
 public:
  explicit PackageIndex(const SearchPath& searchPath) {
    std::error_code ignored;
    std::string name = std::filesystem::temp_directory_path(ignored) / "bimanual-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) reject("{}: cannot make this folder, which xacro needs; set TMPDIR", name);
    folder = name;
    Json packages = Json::object();
    for (const auto& [package, path] : findPackages(searchPath)) packages[package] = path.lexically_normal().string();
    std::filesystem::create_directory(folder / "ament_index_python");
    writeAtomically(folder / "packages.json", toText(packages));
    writeAtomically(folder / "ament_index_python/__init__.py", "from .packages import *\n");
    writeAtomically(folder / "ament_index_python/packages.py", R"(import json, pathlib
class PackageNotFoundError(LookupError): pass
def get_package_share_directory(name):
    known = json.loads((pathlib.Path(__file__).parents[1] / "packages.json").read_bytes())
    if name not in known:
        raise PackageNotFoundError(f"no package '{name}': add the folder that holds it to `packages`")
    return known[name]
)");
  }
  PackageIndex(const PackageIndex&) = delete;
  PackageIndex& operator=(const PackageIndex&) = delete;
  ~PackageIndex() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

  std::vector<std::string> environment() const {
    const char* own = std::getenv("PYTHONPATH");
    std::vector<std::string> entries{"PYTHONPATH=" + folder.string() + (own != nullptr ? std::string(":") + own : "")};
    for (char** entry = environ; *entry != nullptr; ++entry)
      if (!std::string_view(*entry).starts_with("PYTHONPATH=")) entries.emplace_back(*entry);
    return entries;
  }

  std::filesystem::path folder;
};

std::vector<char*> pointersTo(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

std::string complaintIn(const std::filesystem::path& file) {
  constexpr std::size_t kLongest = 400;
  std::string text = readBytes(file, 64).substr(0, kLongest);
  std::ranges::replace(text, '\n', ' ');
  return text;
}

}  // namespace

std::string expandXacro(const std::filesystem::path& file, const std::map<std::string, std::string>& arguments,
                        const SearchPath& searchPath) {
  std::vector<std::string> words{"xacro", std::filesystem::absolute(file)};
  for (const auto& [name, value] : arguments) {
    if (name.starts_with('-')) reject("'{}' is no xacro argument; give the name of a <xacro:arg>", name);
    words.push_back(fmt::format("{}:={}", name, value));
  }
  const PackageIndex index(searchPath);
  std::vector<std::string> environment = index.environment();
  const std::filesystem::path complaints = index.folder / "complaints";
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) reject("{}: cannot run xacro; too many files are open", file.string());
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, complaints.c_str(), O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
  pid_t child = 0;
  const bool started =
      posix_spawnp(&child, "xacro", &actions, nullptr, pointersTo(words).data(), pointersTo(environment).data()) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (!started) {
    close(ends[0]);
    reject("{}: this needs the xacro program; install it (`pip install xacro`), or name the expanded URDF",
           file.string());
  }
  std::optional<std::string> urdf = outputOf(child, ends[0], kXacroSeconds, kXacroMostBytes);
  if (!urdf)
    reject("{}: xacro failed on this file ({}); check `xacro_args` and `packages`", file.string(),
           complaintIn(complaints));
  return std::move(*urdf);
}

}  // namespace ompl::bimanual::detail
