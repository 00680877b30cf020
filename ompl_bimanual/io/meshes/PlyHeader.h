#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ompl::bimanual::detail {

/// What the header of a PLY or a PCD file says of some rows.
struct RowTable {
  struct Column {
    std::string name;
    std::size_t bytes;
    char kind;  ///< As PCD has it: F, I or U. L for a PLY's list, whose bytes are a triangle's; ? for an unknown type.
    std::size_t count = 1;
  };

  std::string name;
  std::size_t rows = 0;
  std::vector<Column> columns{};
};

struct PlyHeader {
  std::string encoding;
  std::vector<RowTable> elements;
  std::size_t bytes = 0;  ///< With the end of its last line.
};

/// Nothing if it has no `end_header`. Throws InputError if an element's count is no number.
std::optional<PlyHeader> readPlyHeader(std::string_view file);

}  // namespace ompl::bimanual::detail
