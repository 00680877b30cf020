#include "ompl_bimanual/io/files/OtherFormats.h"

#include <fstream>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"

namespace ompl::bimanual::detail {
namespace {

/// The name of the root element, if `head` begins an XML document.
std::string_view rootElementOf(std::string_view head) {
  for (;;) {
    head.remove_prefix(std::min(head.size(), head.find_first_not_of(" \t\r\n\xEF\xBB\xBF")));
    if (!head.starts_with('<')) return {};
    if (!head.starts_with("<?") && !head.starts_with("<!")) return head.substr(1, head.find_first_of(" \t\r\n/>") - 1);
    const std::string_view end = head.starts_with("<!--") ? "-->" : ">";
    const std::size_t at = head.find(end);
    if (at == std::string_view::npos) return {};
    head.remove_prefix(at + end.size());
  }
}

}  // namespace

void refuseSimulatorFormats(const std::filesystem::path& file) {
  std::string head(std::size_t{1} << 13U, '\0');
  head.resize(std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head)).gcount());
  const std::string_view root = rootElementOf(head);
  const auto refuse = [&](const char* format) {
    reject(
        "{}: this is {}, which is not read; give a robot as URDF, an object as a mesh, and obstacles as YAML or as "
        "MoveIt's .scene",
        file.string(), format);
  };
  if (root == "mujoco" || root == "mujocoinclude") refuse("MuJoCo's MJCF");
  if (root == "sdf") refuse("Gazebo's SDF");
  if (head.starts_with("#usda") || head.starts_with("PXR-USDC") || formatOf(file) == "usdz") refuse("USD");
}

}  // namespace ompl::bimanual::detail
