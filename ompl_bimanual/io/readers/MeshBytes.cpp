#include "ompl_bimanual/io/readers/MeshBytes.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cstring>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/meshes/PlyHeader.h"
#include "ompl_bimanual/io/meshes/ReaderProtocol.h"

namespace ompl::bimanual::detail {
namespace {

bool isBinaryStl(const std::string& bytes) {
  constexpr std::size_t kHeader = 84;
  constexpr std::size_t kTriangle = 50;
  std::uint32_t triangles = 0;
  if (bytes.size() >= kHeader) std::memcpy(&triangles, &bytes[kHeader - sizeof triangles], sizeof triangles);
  return bytes.size() == kHeader + kTriangle * triangles;
}

/// Does the body hold at least what the header promises, if every face is a triangle?
bool isWholePly(const PlyHeader& header, std::string_view bytes) {
  double rows = 0;
  double size = 0;
  for (const RowTable& element : header.elements) {
    rows += static_cast<double>(element.rows);
    for (const RowTable::Column& column : element.columns)
      size += static_cast<double>(element.rows) * static_cast<double>(column.bytes);
  }
  const std::string_view body = bytes.substr(header.bytes);
  if (header.encoding != "ascii") return static_cast<double>(body.size()) >= size;
  const std::string_view filled = body.substr(0, body.find_last_not_of(" \t\r\n") + 1);
  const auto breaks = std::max(std::ranges::count(filled, '\n'), std::ranges::count(filled, '\r'));
  return static_cast<double>(filled.empty() ? 0 : breaks + 1) >= rows;
}

/// assimp takes a line feed at the start of binary data for the second half of a CRLF, unless one has just ended.
void endHeaderWithCrlf(std::string& ply) {
  constexpr std::string_view kLast = "end_header";
  const std::size_t end = ply.find(kLast) + kLast.size();
  if (ply[end] == '\n') ply.insert(end, 1, '\r');
}

/// assimp does not count `.1` among a vertex's numbers.
std::string withLeadingZeros(const std::string& obj) {
  std::string text;
  text.reserve(obj.size());
  for (std::size_t i = 0; i < obj.size(); ++i) {
    if (i > 0 && obj[i] == '.' && (obj[i - 1] == ' ' || obj[i - 1] == '\t') && obj[i + 1] >= '0' && obj[i + 1] <= '9')
      text += '0';
    text += obj[i];
  }
  return text;
}

/// assimp refuses some files for their animation clips, which have no bearing on the shape.
void dropAnimationClips(std::string& collada) {
  constexpr std::string_view kEnd = "</library_animation_clips>";
  for (std::size_t end = collada.find(kEnd); end != std::string::npos; end = collada.find(kEnd)) {
    const std::size_t start = collada.rfind("<library_animation_clips", end);
    if (start == std::string::npos) return;
    collada.erase(start, end + kEnd.size() - start);
  }
}

/// It also misreads colours and indices that begin with white space, so each text has that moved to its end.
void moveLeadingSpace(std::string& xml) {
  for (std::size_t tagEnd = xml.find('>'); tagEnd != std::string::npos;) {
    const std::size_t end = xml.find('<', tagEnd);
    if (end == std::string::npos) return;
    std::rotate(&xml[tagEnd + 1], &xml[xml.find_first_not_of(" \t\r\n", tagEnd + 1)], &xml[end]);
    tagEnd = xml.find('>', end);
  }
}

}  // namespace

std::string readMeshBytes(const std::filesystem::path& file, const std::string& format) {
  std::string bytes = readBytes(file, kMeshLimitMiB);
  if (format == "stl" && isBinaryStl(bytes)) return bytes;
  // A comment may be in any 8-bit encoding, so only text that shows its encoding is decoded.
  const bool isWide = bytes.size() > 1 && format != "stl" && (bytes[0] == 0 || bytes[1] == 0);
  if (isWide || bytes.starts_with("\xEF\xBB\xBF") || bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF"))
    bytes = decodeText(std::move(bytes), file);
  const auto ply = format == "ply" ? inField(file.string(), [&] { return readPlyHeader(bytes); }) : std::nullopt;
  const bool isBinaryPly = ply && ply->encoding != "ascii";
  const bool isCutPly = format == "ply" && !(ply && isWholePly(*ply, bytes));
  // assimp reads a no-break space as part of a word, and may drop the line. find() is much the quicker search.
  if (!isBinaryPly && bytes.find("\u00a0") != std::string::npos) boost::replace_all(bytes, "\u00a0", " ");
  constexpr std::size_t kStlTail = 1000;
  const bool wholeStl = bytes.find("endsolid", bytes.size() - std::min(bytes.size(), kStlTail)) != std::string::npos;
  if (bytes.empty() || (format == "stl" && !wholeStl) || isCutPly)
    reject("{}: the file is cut short, at {} bytes; copy or export it again", file.string(), bytes.size());
  if (isBinaryPly) endHeaderWithCrlf(bytes);
  if (format == "dae") {
    dropAnimationClips(bytes);
    moveLeadingSpace(bytes);
  }
  return format == "obj" ? withLeadingZeros(bytes) : bytes;
}

}  // namespace ompl::bimanual::detail
