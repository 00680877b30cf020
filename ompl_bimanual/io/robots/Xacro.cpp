#include "ompl_bimanual/io/robots/Xacro.h"

#include <unistd.h>

#include <array>

#include <cstdlib>
#include <fstream>
#include <system_error>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/ChildProcess.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/files/JsonField.h"
#include "ompl_bimanual/io/robots/Resource.h"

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
    std::ofstream(folder / "packages.json") << toText(packages);
    std::ofstream(folder / "ament_index_python/__init__.py") << "from .packages import *\n";
    std::ofstream(folder / "ament_index_python/packages.py") << R"(import json, pathlib
class PackageNotFoundError(LookupError): pass
def get_package_share_directory(name):
    known = json.loads((pathlib.Path(__file__).parents[1] / "packages.json").read_bytes())
    if name not in known:
        raise PackageNotFoundError(f"no package '{name}': add the folder that holds it to `packages`")
    return known[name]
)";
  }
  PackageIndex(const PackageIndex&) = delete;
  PackageIndex& operator=(const PackageIndex&) = delete;
  ~PackageIndex() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

  std::string pythonPath() const {
    const char* own = std::getenv("PYTHONPATH");
    return "PYTHONPATH=" + folder.string() + (own != nullptr ? std::string(":") + own : "");
  }

  std::filesystem::path folder;
};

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
  const std::filesystem::path complaints = index.folder / "complaints";
  try {
    ChildProcess xacro(words, {index.pythonPath()}, complaints);
    std::optional<std::string> urdf = xacro.read(kXacroMostBytes, kXacroSeconds);
    if (urdf && urdf->size() < kXacroMostBytes && xacro.succeeds()) return std::move(*urdf);
  } catch (const std::system_error& error) {
    reject("{}: this needs the xacro program ({}); install it (`pip install xacro`), or name the expanded URDF",
           file.string(), error.what());
  }
  reject("{}: xacro failed on this file ({}); check `xacro_args` and `packages`", file.string(),
         complaintIn(complaints));
}

}  // namespace ompl::bimanual::detail
