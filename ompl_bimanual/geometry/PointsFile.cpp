#include <algorithm>
#include <bit>
#include <charconv>
#include <cstring>
#include <map>
#include <span>
#include <sstream>
#include "ompl_bimanual/geometry/MeshBytes.h"
#include "ompl_bimanual/geometry/Shape.h"
#include "ompl_bimanual/util/Errors.h"
#include "ompl_bimanual/util/Files.h"

namespace ompl::bimanual {

namespace {

using detail::reject;

constexpr std::size_t kMostPoints = 4'000'000;

/// What the header of either format says.
struct PointTable {
  struct Column {
    std::string name;
    std::size_t bytes;
    bool isFloat;
    std::size_t count = 1;
  };

  std::vector<Column> columns;
  std::size_t rows = 0;
  std::string encoding;
};

class PointReader {
 public:
  explicit PointReader(std::string bytes) : bytes_(std::move(bytes)) {}

  std::vector<Vector3> read() {
    const PointTable table = bytes_.starts_with("ply") ? plyHeader() : pcdHeader();
    if (table.rows > kMostPoints) reject("{} points is past the limit of {}; thin the cloud", table.rows, kMostPoints);
    std::array<std::size_t, 3> axes{};
    for (int axis = 0; axis < 3; ++axis) {
      const auto found = std::ranges::find(table.columns, std::string(1, "xyz"[axis]), &PointTable::Column::name);
      if (found == table.columns.end() || !found->isFloat || found->count != 1 || found->bytes % 4 != 0)
        reject("it has no floating-point field '{}'; save x, y and z in metres", "xyz"[axis]);
      axes[axis] = found - table.columns.begin();
    }
    return table.encoding == "ascii" ? readText(table, axes) : readBinary(table, axes);
  }

 private:
  std::vector<std::string_view> nextLine() {
    if (at_ >= bytes_.size())
      reject("it ends at line {}, before all that its header promises; save it again as PCD or PLY", line_);
    const std::size_t end = std::min(bytes_.find('\n', at_), bytes_.size());
    const std::string_view line = std::string_view(bytes_).substr(at_, end - at_);
    at_ = end + 1;
    ++line_;
    std::vector<std::string_view> words;
    for (std::size_t first = line.find_first_not_of(" \t\r"); first != std::string::npos;) {
      const std::size_t last = line.find_first_of(" \t\r", first);
      words.push_back(line.substr(first, last - first));
      first = line.find_first_not_of(" \t\r", last);
    }
    return words;
  }

  template <typename Number>
  Number numberIn(std::string_view word) const {
    Number value{};
    if (word.starts_with('+')) word.remove_prefix(1);
    const auto [end, error] = std::from_chars(word.begin(), word.end(), value);
    if (error != std::errc() || end != word.end())
      reject("line {}: '{}' is not the number that belongs there; write plain decimals", line_, word.substr(0, 40));
    return value;
  }

  PointTable plyHeader() {
    static const std::map<std::string_view, std::size_t> kSizes{
        {"char", 1},  {"uchar", 1},   {"int8", 1},   {"uint8", 1},  {"short", 2}, {"ushort", 2},
        {"int16", 2}, {"uint16", 2},  {"int", 4},    {"uint", 4},   {"int32", 4}, {"uint32", 4},
        {"float", 4}, {"float32", 4}, {"double", 8}, {"float64", 8}};
    PointTable table;
    int elements = 0;
    for (auto words = nextLine(); words.empty() || words[0] != "end_header"; words = nextLine()) {
      if (words.size() < 3) continue;
      if (words[0] == "format") table.encoding = words[1];
      if (words[0] == "element" && ++elements == 1) {
        if (words[1] != "vertex")
          reject("line {}: '{}' comes before the vertices; save the points alone", line_, words[1]);
        table.rows = numberIn<std::size_t>(words[2]);
      }
      if (words[0] != "property" || elements != 1) continue;
      if (!kSizes.contains(words[1]))
        reject("line {}: a vertex has a property of type '{}'; save plain numbers", line_, words[1]);
      table.columns.push_back({std::string(words[2]), kSizes.at(words[1]), words[1][0] == 'f' || words[1][0] == 'd'});
    }
    return table;
  }

  PointTable pcdHeader() {
    std::map<std::string_view, std::vector<std::string_view>> keys;
    while (!keys.contains("DATA"))
      if (const auto words = nextLine(); words.size() > 1) keys[words[0]] = {words.begin() + 1, words.end()};
    const auto& names = keys["FIELDS"];
    keys.try_emplace("COUNT", names.size(), "1");
    if (names.empty() || keys["POINTS"].empty() || keys["SIZE"].size() != names.size() ||
        keys["TYPE"].size() != names.size() || keys["COUNT"].size() != names.size())
      reject("its header needs POINTS, and a SIZE and a TYPE for each of its FIELDS; save it again");
    PointTable table{{}, numberIn<std::size_t>(keys["POINTS"][0]), std::string(keys["DATA"][0])};
    for (std::size_t i = 0; i < names.size(); ++i) {
      table.columns.push_back({std::string(names[i]), numberIn<std::uint8_t>(keys["SIZE"][i]), keys["TYPE"][i] == "F",
                               numberIn<std::uint16_t>(keys["COUNT"][i])});
      if (const std::size_t size = table.columns.back().bytes; size == 0 || size > 8)
        reject("field '{}' has a SIZE of {}; give 1, 2, 4 or 8", names[i], size);
    }
    return table;
  }

  std::vector<Vector3> readText(const PointTable& table, const std::array<std::size_t, 3>& axes) {
    std::vector<std::size_t> places{0};
    for (const PointTable::Column& column : table.columns) places.push_back(places.back() + column.count);
    std::vector<Vector3> points;
    while (points.size() < table.rows) {
      const auto words = nextLine();
      if (words.empty()) continue;
      if (words.size() != places.back())
        reject("line {} has {} values; give the {} that the header names", line_, words.size(), places.back());
      points.emplace_back(numberIn<double>(words[places[axes[0]]]), numberIn<double>(words[places[axes[1]]]),
                          numberIn<double>(words[places[axes[2]]]));
    }
    return points;
  }

  /// LZF: a byte below 32 leads that many literals and one more; any other, a copy of earlier output.
  static std::string decompressed(std::string_view packed, std::size_t size) {
    std::string out;
    std::size_t at = 8;  // past the two sizes
    const auto next = [&]() -> std::size_t {
      if (at >= packed.size()) reject("its compressed points are cut short; save it again");
      return static_cast<unsigned char>(packed[at++]);
    };
    while (out.size() < size) {
      const std::size_t control = next();
      for (std::size_t i = 0; control < 32 && i <= control; ++i) out.push_back(static_cast<char>(next()));
      if (control < 32) continue;
      const std::size_t length = 2 + control / 32 + (control / 32 == 7 ? next() : 0);
      const std::size_t back = 1 + control % 32 * 256 + next();
      if (back > out.size()) reject("its compressed points are damaged; save it again");
      for (std::size_t i = 0; i < length; ++i) out.push_back(out[out.size() - back]);
    }
    return out;
  }

  std::vector<Vector3> readBinary(const PointTable& table, const std::array<std::size_t, 3>& axes) const {
    const bool byColumns = table.encoding == "binary_compressed";
    const bool isBigEndian = table.encoding == "binary_big_endian";
    if (!byColumns && !isBigEndian && table.encoding != "binary" && table.encoding != "binary_little_endian")
      reject("its encoding is '{}'; save it as ascii or binary", table.encoding);
    std::vector<std::size_t> offsets{0};
    for (const PointTable::Column& column : table.columns)
      offsets.push_back(offsets.back() + column.bytes * column.count);
    const std::size_t size = offsets.back() * table.rows;
    if (size > detail::kMeshLimitMiB << 20U)
      reject("its points take more than the limit of {} MiB; save only x, y and z", detail::kMeshLimitMiB);
    const std::string_view rest = std::string_view(bytes_).substr(std::min(at_, bytes_.size()));
    const std::string data = byColumns ? decompressed(rest, size) : std::string(rest);
    if (data.size() < size)
      reject("it has {} bytes of points, and its header promises {}; save it again", data.size(), size);

    std::vector<Vector3> points(table.rows);
    for (int axis = 0; axis < 3; ++axis) {
      const std::size_t width = table.columns[axes[axis]].bytes;
      for (std::size_t row = 0; row < table.rows; ++row) {
        std::array<char, 8> raw{};
        data.copy(
            raw.data(), width,
            byColumns ? offsets[axes[axis]] * table.rows + row * width : row * offsets.back() + offsets[axes[axis]]);
        if (isBigEndian) std::ranges::reverse(std::span(raw).first(width));
        points[row][axis] = width == 8 ? std::bit_cast<double>(raw) : std::bit_cast<std::array<float, 2>>(raw)[0];
      }
    }
    return points;
  }

  std::string bytes_;
  std::size_t at_ = 0;
  int line_ = 0;
};

}  // namespace

std::vector<Vector3> loadPoints(const std::filesystem::path& file) {
  std::string bytes = detail::readBytes(file, detail::kMeshLimitMiB);
  if (bytes.substr(0, 4096).find("binary") == std::string::npos) bytes = detail::readText(file, detail::kMeshLimitMiB);
  try {
    std::vector<Vector3> points = PointReader(std::move(bytes)).read();
    std::erase_if(points, [](const Vector3& point) { return !point.allFinite(); });
    return points;
  } catch (const InputError& error) {
    reject("{}: {}", file.string(), error.what());
  }
}

}  // namespace ompl::bimanual
