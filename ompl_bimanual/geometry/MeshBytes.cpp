#include "ompl_bimanual/geometry/MeshBytes.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cstring>
#include <sstream>

#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/Files.h"

namespace ompl::bimanual::detail {
namespace {

bool isBinaryStl(const std::string& bytes) {
  constexpr std::size_t kHeader = 84;
  constexpr std::size_t kTriangle = 50;
  std::uint32_t triangles = 0;
  if (bytes.size() >= kHeader) std::memcpy(&triangles, &bytes[kHeader - sizeof triangles], sizeof triangles);
  return bytes.size() == kHeader + kTriangle * triangles;
}

double bytesOfPlyType(const std::string& type) {
  if (type.ends_with("char") || type.ends_with("8")) return 1;
  if (type.ends_with("short") || type.ends_with("16")) return 2;
  return type == "double" || type.ends_with("64") ? 8 : 4;
}

/// Does the body hold at least what the header promises, if every face is a triangle?
bool isWholePly(const std::string& bytes) {
  const std::size_t end = bytes.find("end_header");
  if (end == std::string::npos) return false;
  std::istringstream header(bytes.substr(0, end));
  bool ascii = false;
  double count = 0;
  double rows = 0;
  double size = 0;
  for (std::string line; std::getline(header, line);) {
    std::array<std::string, 4> words;
    std::istringstream(line) >> words[0] >> words[1] >> words[2] >> words[3];
    ascii = ascii || (words[0] == "format" && words[1] == "ascii");
    if (words[0] == "element") rows += count = std::abs(std::strtod(words[2].c_str(), nullptr));
    if (words[0] == "property")
      size += count *
              (words[1] == "list" ? bytesOfPlyType(words[2]) + 3 * bytesOfPlyType(words[3]) : bytesOfPlyType(words[1]));
  }
  const std::string_view body = std::string_view(bytes).substr(end + std::strlen("end_header"));
  if (!ascii) return static_cast<double>(body.size()) > size;
  const std::string_view filled = body.substr(0, body.find_last_not_of(" \t\r\n") + 1);
  return static_cast<double>(std::max(std::ranges::count(filled, '\n'), std::ranges::count(filled, '\r'))) >= rows;
}

}  // namespace

std::string readMeshBytes(const std::filesystem::path& file, const std::string& format) {
  std::string bytes = readBytes(file, kMeshLimitMiB);
  if (format == "stl" && isBinaryStl(bytes)) return bytes;
  if (bytes.starts_with("\xEF\xBB\xBF") || bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF"))
    bytes = readText(file, kMeshLimitMiB);
  // assimp reads a no-break space as part of a word, and may drop the line.
  if (format == "obj" || format == "stl" || (format == "ply" && bytes.find("ascii") < bytes.find("element")))
    boost::replace_all(bytes, "\u00a0", " ");
  constexpr std::size_t kStlTail = 1000;
  const bool wholeStl = bytes.find("endsolid", bytes.size() - std::min(bytes.size(), kStlTail)) != std::string::npos;
  if (bytes.empty() || (format == "stl" && !wholeStl) || (format == "ply" && !isWholePly(bytes)))
    reject("{}: the file is cut short, at {} bytes; copy or export it again", file.string(), bytes.size());
  return bytes;
}

bool isGltf(const std::filesystem::path& file) {
  std::string format = file.extension();
  std::ranges::transform(format, format.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return format == ".gltf" || format == ".glb";
}

}  // namespace ompl::bimanual::detail
