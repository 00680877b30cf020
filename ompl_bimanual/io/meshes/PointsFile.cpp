#include <algorithm>
#include <bit>
#include <charconv>
#include <map>
#include <span>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"
#include "ompl_bimanual/io/meshes/PlyHeader.h"

namespace ompl::bimanual {
namespace detail {
namespace {

constexpr std::size_t kMostPoints = 4'000'000;

struct PointsAndViewpoint {
  std::vector<Vector3> points;
  Pose viewpoint = Pose::Identity();
};

/// `raw` is little-endian.
double valueOf(const std::array<char, 8>& raw, const RowTable::Column& column) {
  if (column.kind == 'F')
    return column.bytes == 8 ? std::bit_cast<double>(raw) : std::bit_cast<std::array<float, 2>>(raw)[0];
  const auto whole = std::bit_cast<std::uint64_t>(raw);
  const std::size_t spare = 64 - 8 * column.bytes;
  // NOLINTNEXTLINE(*-signed-bitwise): this extends the sign
  return column.kind == 'U' ? static_cast<double>(whole)
                            : static_cast<double>(static_cast<std::int64_t>(whole << spare) >> spare);
}

/// LZF: a byte below 32 leads that many literals and one more; any other, a copy of earlier output.
std::string decompressed(std::string_view packed, std::size_t size) {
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

class PointReader {
 public:
  explicit PointReader(std::string bytes) : bytes_(std::move(bytes)) {}

  PointsAndViewpoint read() { return bytes_.starts_with("ply") ? readPly() : readPcd(); }

 private:
  using Words = std::vector<std::string_view>;
  using Axes = std::array<std::size_t, 3>;

  /// Valid until the next call.
  const Words& nextLine() {
    if (at_ >= bytes_.size())
      reject("it ends at line {}, before all that its header promises; save it again as PCD or PLY", line_);
    const std::size_t end = std::min(bytes_.find('\n', at_), bytes_.size());
    const auto isBlank = [&] { return bytes_[at_] == ' ' || bytes_[at_] == '\t' || bytes_[at_] == '\r'; };
    words_.clear();
    for (; at_ <= end; ++at_) {
      const std::size_t first = at_;
      while (at_ < end && !isBlank()) ++at_;
      if (at_ > first) words_.emplace_back(&bytes_[first], at_ - first);
    }
    ++line_;
    return words_;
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

  /// The elements that have rows, and the vertices in any case.
  std::vector<RowTable> plyHeader() {
    auto header = readPlyHeader(bytes_);
    if (!header)
      reject("it ends before `end_header`, and so before all that its header promises; save it again as PCD or PLY");
    encoding_ = header->encoding;
    at_ = header->bytes;
    line_ = static_cast<int>(std::ranges::count(std::string_view(bytes_).substr(0, at_), '\n'));
    std::erase_if(header->elements, [](const RowTable& table) { return table.rows == 0 && table.name != "vertex"; });
    return std::move(header->elements);
  }

  /// PCL writes its viewpoint as a `camera` next to the vertices.
  PointsAndViewpoint readPly() {
    PointsAndViewpoint cloud;
    bool hasVertices = false;
    for (const RowTable& table : plyHeader()) {
      if (table.name == "vertex") {
        for (const RowTable::Column& column : table.columns)
          if (column.kind == 'L' || column.kind == '?')
            reject("a vertex's '{}' is a list, or of an unknown type; save plain numbers", column.name);
        cloud.points = readRows(table, "");
        hasVertices = true;
      } else if (table.name == "camera" && table.rows == 1 && table.columns.size() >= 12 &&
                 table.columns[0].name == "view_px") {
        const std::size_t row = at_;
        cloud.viewpoint.translation() = readRows(table, "view_p")[0];
        for (int i = 0; i < 3; ++i) {
          at_ = row;
          cloud.viewpoint.linear().row(i) = readRows(table, fmt::format("{}_axis", "xyz"[i]))[0];
        }
      } else if (!hasVertices) {
        reject("'{}' comes before the vertices; save the points alone", table.name);
      } else {
        break;
      }
    }
    if (!hasVertices) reject("its header has no `element vertex`; save it again");
    return cloud;
  }

  PointsAndViewpoint readPcd() {
    std::map<std::string_view, Words> keys;
    while (!keys.contains("DATA"))
      if (const Words& words = nextLine(); words.size() > 1) keys[words[0]] = {words.begin() + 1, words.end()};
    encoding_ = keys["DATA"][0];
    PointsAndViewpoint cloud{readRows(pcdTable(keys), "")};
    if (encoding_ == "ascii" && bytes_.find_first_not_of(" \t\r\n", at_) != std::string::npos)
      reject("it goes on after the {} points that its header promises; correct POINTS", cloud.points.size());
    const Words& view = keys["VIEWPOINT"];
    if (view.empty()) return cloud;
    if (view.size() != 7) reject("its VIEWPOINT has {} numbers; give seven: x y z qw qx qy qz", view.size());
    const auto at = [&](int i) { return numberIn<double>(view[i]); };
    cloud.viewpoint =
        poseOf(Eigen::Quaterniond(at(3), at(4), at(5), at(6)).normalized().toRotationMatrix(), {at(0), at(1), at(2)});
    return cloud;
  }

  RowTable pcdTable(std::map<std::string_view, Words>& keys) const {
    // The first versions of the format had fewer keys.
    const Words& names = keys[keys.contains("COLUMNS") ? "COLUMNS" : "FIELDS"];
    keys.try_emplace("COUNT", names.size(), "1");
    keys.try_emplace("SIZE", names.size(), "4");
    keys.try_emplace("TYPE", names.size(), "F");
    if (names.empty() || keys["POINTS"].empty() || keys["SIZE"].size() != names.size() ||
        keys["TYPE"].size() != names.size() || keys["COUNT"].size() != names.size())
      reject("its header needs POINTS, and a SIZE and a TYPE for each of its FIELDS; save it again");
    RowTable table{"", numberIn<std::size_t>(keys["POINTS"][0])};
    if (!keys["WIDTH"].empty() && !keys["HEIGHT"].empty() &&
        numberIn<double>(keys["WIDTH"][0]) * numberIn<double>(keys["HEIGHT"][0]) > static_cast<double>(table.rows))
      reject("its WIDTH and HEIGHT make more than its {} POINTS; correct the header", table.rows);
    for (std::size_t i = 0; i < names.size(); ++i) {
      table.columns.push_back({std::string(names[i]), numberIn<std::uint8_t>(keys["SIZE"][i]),
                               static_cast<char>(std::toupper(static_cast<unsigned char>(keys["TYPE"][i][0]))),
                               numberIn<std::uint16_t>(keys["COUNT"][i])});
      if (const std::size_t size = table.columns.back().bytes; size == 0 || size > 8)
        reject("field '{}' has a SIZE of {}; give 1, 2, 4 or 8", names[i], size);
    }
    return table;
  }

  /// The columns whose names are `prefix` with x, y and z.
  std::vector<Vector3> readRows(const RowTable& table, const std::string& prefix) {
    if (table.rows > kMostPoints) reject("{} points is past the limit of {}; thin the cloud", table.rows, kMostPoints);
    if (table.rows == 0) return {};
    Axes axes{};
    for (int axis = 0; axis < 3; ++axis) {
      const std::string name = prefix + "xyz"[axis];
      const auto found = std::ranges::find(table.columns, name, &RowTable::Column::name);
      if (found == table.columns.end()) reject("it has no field '{}'; save x, y and z", name);
      if (found->count != 1 || (found->kind == 'F' ? found->bytes % 4 != 0 : found->kind != 'I' && found->kind != 'U'))
        reject("its field '{}' is not one number; give it COUNT 1, and TYPE F with SIZE 4 or 8", name);
      axes[axis] = found - table.columns.begin();
    }
    return encoding_ == "ascii" ? readText(table, axes) : readBinary(table, axes);
  }

  std::vector<Vector3> readText(const RowTable& table, const Axes& axes) {
    std::vector<std::size_t> places{0};
    for (const RowTable::Column& column : table.columns) places.push_back(places.back() + column.count);
    std::vector<Vector3> points;
    points.reserve(table.rows);
    while (points.size() < table.rows) {
      const Words& words = nextLine();
      if (words.empty()) continue;
      if (words.size() != places.back())
        reject("line {} has {} values; give the {} that the header names", line_, words.size(), places.back());
      points.emplace_back(numberIn<double>(words[places[axes[0]]]), numberIn<double>(words[places[axes[1]]]),
                          numberIn<double>(words[places[axes[2]]]));
    }
    return points;
  }

  std::vector<Vector3> readBinary(const RowTable& table, const Axes& axes) {
    const bool byColumns = encoding_ == "binary_compressed";
    const bool isBigEndian = encoding_ == "binary_big_endian";
    if (!byColumns && !isBigEndian && encoding_ != "binary" && encoding_ != "binary_little_endian")
      reject("its encoding is '{}'; save it as ascii or binary", encoding_);
    std::vector<std::size_t> offsets{0};
    for (const RowTable::Column& column : table.columns)
      offsets.push_back(offsets.back() + column.bytes * column.count);
    const std::size_t size = offsets.back() * table.rows;
    if (size > kMeshLimitMiB << 20U)
      reject("its points take more than the limit of {} MiB; save only x, y and z", kMeshLimitMiB);
    const std::string_view rest = std::string_view(bytes_).substr(std::min(at_, bytes_.size()));
    const std::string unpacked = byColumns ? decompressed(rest, size) : std::string();
    const std::string_view data = byColumns ? unpacked : rest;
    if (data.size() < size)
      reject("it has {} bytes of points, and its header promises {}; save it again", data.size(), size);
    at_ += size;

    std::vector<Vector3> points(table.rows);
    for (std::size_t row = 0; row < table.rows; ++row) {
      for (int axis = 0; axis < 3; ++axis) {
        const RowTable::Column& column = table.columns[axes[axis]];
        const std::size_t offset = offsets[axes[axis]];
        std::array<char, 8> raw{};
        data.copy(raw.data(), column.bytes,
                  byColumns ? offset * table.rows + row * column.bytes : row * offsets.back() + offset);
        if (isBigEndian) std::ranges::reverse(std::span(raw).first(column.bytes));
        points[row][axis] = valueOf(raw, column);
      }
    }
    return points;
  }

  std::string bytes_;
  std::string encoding_;
  Words words_;
  std::size_t at_ = 0;
  int line_ = 0;
};

PointsAndViewpoint readPoints(const std::filesystem::path& file) {
  std::string bytes = readBytes(file, kMeshLimitMiB);

  if (bytes.substr(0, 4096).find("binary") == std::string::npos) bytes = decodeText(std::move(bytes), file);
  try {
    return PointReader(std::move(bytes)).read();
  } catch (const InputError& error) {
    reject("{}: {}", file.string(), error.what());
  }
}

}  // namespace
}  // namespace detail

std::vector<Vector3> loadPoints(const std::filesystem::path& file) { return loadPoints(file, 1); }

std::vector<Vector3> loadPoints(const std::filesystem::path& file, double scale, std::optional<bool> applyViewpoint) {
  using namespace detail;
  if (!std::isnormal(scale) || scale < 0) reject("a `scale` of {} is not positive; give one such as 1 or 0.001", scale);
  auto [points, viewpoint] = readPoints(file);
  if (!applyViewpoint && !isSame(viewpoint, Pose::Identity()))
    reject(
        "{}: it has a VIEWPOINT of {}, which PCL's viewer applies to the points and ROS does not; add `viewpoint: "
        "apply` or `viewpoint: ignore`",
        file.string(), toText(viewpoint));
  const bool moves = applyViewpoint.value_or(false);
  if (moves && (!viewpoint.matrix().allFinite() || !viewpoint.linear().isUnitary(1e-3)))
    reject("{}: its VIEWPOINT is not a finite rotation and translation; correct it, or ignore it", file.string());
  std::erase_if(points, [](const Vector3& point) { return !point.allFinite(); });
  for (Vector3& point : points) point = scale * (moves ? apply(viewpoint, point) : point);
  return std::move(points);
}

}  // namespace ompl::bimanual
