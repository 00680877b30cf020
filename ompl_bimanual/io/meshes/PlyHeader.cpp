#include "ompl_bimanual/io/meshes/PlyHeader.h"

#include <array>
#include <charconv>
#include <map>
#include <sstream>

#include "ompl_bimanual/base/Errors.h"

namespace ompl::bimanual::detail {
namespace {

RowTable::Column plyColumn(const std::string& type, const std::string& name) {
  static const std::map<std::string, std::pair<std::size_t, char>> kTypes{
      {"char", {1, 'I'}},  {"uchar", {1, 'U'}},   {"int8", {1, 'I'}},   {"uint8", {1, 'U'}},
      {"short", {2, 'I'}}, {"ushort", {2, 'U'}},  {"int16", {2, 'I'}},  {"uint16", {2, 'U'}},
      {"int", {4, 'I'}},   {"uint", {4, 'U'}},    {"int32", {4, 'I'}},  {"uint32", {4, 'U'}},
      {"float", {4, 'F'}}, {"float32", {4, 'F'}}, {"double", {8, 'F'}}, {"float64", {8, 'F'}}};
  const auto known = kTypes.find(type);
  return known == kTypes.end() ? RowTable::Column{name, 0, '?'}
                               : RowTable::Column{name, known->second.first, known->second.second};
}

}  // namespace

std::optional<PlyHeader> readPlyHeader(std::string_view file) {
  PlyHeader header;
  while (header.bytes < file.size()) {
    const std::size_t end = std::min(file.find_first_of("\r\n", header.bytes), file.size());
    std::array<std::string, 5> words;
    std::istringstream(std::string(file.substr(header.bytes, end - header.bytes))) >> words[0] >> words[1] >>
        words[2] >> words[3] >> words[4];
    header.bytes = std::min(file.size(), end + (file.substr(end).starts_with("\r\n") ? 2 : 1));
    if (words[0] == "end_header") return header;
    if (words[0] == "format") header.encoding = words[1];
    if (const std::string_view count = words[2]; words[0] == "element" && !count.empty()) {
      header.elements.push_back({words[1]});
      if (const auto read = std::from_chars(count.begin(), count.end(), header.elements.back().rows);
          read.ec != std::errc() || read.ptr != count.end())
        reject("its element '{}' has the count '{}'; write a whole number", words[1].substr(0, 40),
               count.substr(0, 40));
    }
    if (words[0] != "property" || header.elements.empty()) continue;
    header.elements.back().columns.push_back(
        words[1] != "list"
            ? plyColumn(words[1], words[2])
            : RowTable::Column{words[4], plyColumn(words[2], "").bytes + 3 * plyColumn(words[3], "").bytes, 'L'});
  }
  return std::nullopt;
}

}  // namespace ompl::bimanual::detail
