#include "ompl_bimanual/io/scenes/MoveItScene.h"

#include <boost/algorithm/string/trim.hpp>
#include <sstream>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// The lines of a `.scene` file. MoveIt writes each value or group of values on a line of its own.
class MoveItLines {
 public:
  explicit MoveItLines(const std::filesystem::path& file) : file_(file.string()), text_(readText(file, kLimitMiB)) {
    std::getline(text_, line_);  // the scene's name, which may be empty
    if (line_.starts_with("* ")) fail("the scene's name");
  }

  std::string place() const { return fmt::format("{}:{}", file_, number_); }

  [[noreturn]] void fail(const std::string& wanted) const {
    reject("{}: found '{}'; expected {}, as MoveIt exports a scene", place(), line_.substr(0, 60), wanted);
  }

  /// The next line that is not blank.
  const std::string& next() {
    do {
      if (!std::getline(text_, line_))
        reject("{}: the file ends before its last line, a full stop; export the scene again", place());
      ++number_;
      boost::trim(line_);
    } while (line_.empty());
    return line_;
  }

  const std::string& current() const { return line_; }

  bool hasMore() { return !(text_ >> std::ws).eof(); }

  /// Those of the current line, which must have `count`.
  std::vector<double> numbers(std::size_t count, const std::string& wanted) const {
    std::vector<double> values;
    std::istringstream words(line_);
    for (std::string word; words >> word;) values.push_back(parseNumber(word).value_or(NAN));
    if (values.size() != count || !std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
      fail(wanted);
    return values;
  }

  std::vector<double> nextNumbers(std::size_t count, const std::string& wanted) {
    next();
    return numbers(count, wanted);
  }

  /// Whole numbers below `limit`.
  std::vector<int> counts(std::size_t count, std::size_t limit, const std::string& wanted) const {
    std::vector<int> values;
    for (const double value : numbers(count, wanted)) {
      if (value < 0 || value >= static_cast<double>(limit) || value != std::floor(value))
        fail(fmt::format("{}, from 0 to {}", wanted, limit - 1));
      values.push_back(static_cast<int>(value));
    }
    return values;
  }

  /// A position on the current line, and a quaternion on the next.
  Pose pose() {
    const Vector3 position(numbers(3, "a position, as x y z").data());
    const Eigen::Quaterniond turn(nextNumbers(4, "a quaternion, as x y z w").data());
    if (std::abs(turn.norm() - 1) > 0.01) fail("a quaternion of length 1");
    return poseOf(turn.normalized().toRotationMatrix(), position);
  }

  std::vector<double> sizes(std::size_t count, const std::string& wanted) {
    std::vector<double> values = nextNumbers(count, wanted);
    if (std::ranges::min(values) <= 0) fail(wanted + ", above 0");
    return values;
  }

 private:
  static constexpr std::size_t kLimitMiB = 256;

  std::string file_;
  std::istringstream text_;
  std::string line_;
  int number_ = 1;
};

/// A pyramid that encloses MoveIt's cone, which has its middle at the origin and its tip on +z.
Shape coneShape(double radius, double length) {
  constexpr int kSides = 48;
  const double toCorner = radius / std::cos(kPi / kSides);
  auto mesh = std::make_shared<Mesh>();
  for (int side = 0; side < kSides; ++side) {
    mesh->vertices.emplace_back(toCorner * std::cos(kTurn * side / kSides), toCorner * std::sin(kTurn * side / kSides),
                                -length / 2);
    mesh->triangles.push_back({side, (side + 1) % kSides, kSides});
    mesh->triangles.push_back({(side + 1) % kSides, side, kSides + 1});
  }
  mesh->vertices.emplace_back(0, 0, length / 2);
  mesh->vertices.emplace_back(0, 0, -length / 2);
  return Shape::fromMesh(mesh);
}

Shape moveItMesh(MoveItLines& lines) {
  constexpr std::size_t kMostElements = 10'000'000;
  lines.next();
  const std::vector<int> counts = lines.counts(2, kMostElements, "the counts of vertices and triangles");
  if (counts[0] < 3 || counts[1] < 1) lines.fail("a mesh with a triangle");
  auto mesh = std::make_shared<Mesh>();
  for (int i = 0; i < counts[0]; ++i) mesh->vertices.emplace_back(lines.nextNumbers(3, "a vertex, as x y z").data());
  for (int i = 0; i < counts[1]; ++i) {
    lines.next();
    const std::vector<int> corners = lines.counts(3, counts[0], "a triangle's three vertices");
    mesh->triangles.push_back({corners[0], corners[1], corners[2]});
  }
  return Shape::fromMesh(mesh);
}

/// Nothing for a plane, which has no end.
std::optional<Shape> moveItShape(MoveItLines& lines) {
  const std::string kind = lines.next();
  if (kind == "box") return Shape::box(Vector3(lines.sizes(3, "a box's three sides").data()));
  if (kind == "sphere") return Shape::sphere(lines.sizes(1, "a radius")[0]);
  if (kind == "mesh") return moveItMesh(lines);
  if (kind == "cylinder" || kind == "cone") {
    const std::vector<double> size = lines.sizes(2, "a radius and a length");
    return kind == "cone" ? coneShape(size[0], size[1]) : Shape::cylinder(size[0], size[1]);
  }
  if (kind != "plane") lines.fail("box, sphere, cylinder, cone, plane or mesh");
  lines.nextNumbers(4, "a plane's four coefficients");
  return std::nullopt;
}

/// Reads what follows an object's name.
std::vector<LocatedObstacle> moveItObject(MoveItLines& lines, const std::string& name, bool isWanted) {
  // Since 2021 an object has a pose of its own before its shapes, and subframes after them.
  const bool hasPose = lines.next().find_first_of(" \t") != std::string::npos;
  const Pose objectPose = hasPose ? lines.pose() : Pose::Identity();
  if (hasPose) lines.next();
  const int count = lines.counts(1, kMostFixtures + 1, "the count of shapes")[0];
  std::vector<LocatedObstacle> parts;
  for (int index = 0; index < count; ++index) {
    std::optional<Shape> shape = moveItShape(lines);
    const std::string origin = lines.place();
    if (!shape && isWanted)
      reject("{}: '{}' is an endless plane; make it a box, or name it under `without`", origin, name);
    lines.next();
    const Pose pose = compose(objectPose, lines.pose());
    lines.nextNumbers(4, "a colour, as r g b a");
    if (!isWanted) continue;
    shape->pose = pose;
    parts.push_back({{count == 1 ? name : fmt::format("{}/{}", name, index + 1), *shape}, origin});
  }
  if (!hasPose) return parts;
  lines.next();
  for (int subframes = lines.counts(1, kMostListedPoses, "the count of subframes")[0]; subframes > 0; --subframes) {
    lines.next();  // its name
    lines.next();
    lines.pose();
  }
  return parts;
}

}  // namespace

std::vector<LocatedObstacle> readMoveItScene(const std::filesystem::path& file,
                                             const std::vector<std::string>& without) {
  MoveItLines lines(file);
  std::vector<LocatedObstacle> obstacles;
  std::vector<std::string> names;
  while (lines.next() != ".") {
    if (!lines.current().starts_with("* ")) lines.fail("`* NAME` for an object, or a full stop for the end");
    const std::string name = boost::trim_copy(lines.current().substr(2));
    if (std::ranges::count(names, name) > 0) lines.fail("a name that no other object has");
    names.push_back(name);
    std::ranges::move(moveItObject(lines, name, std::ranges::count(without, name) == 0), std::back_inserter(obstacles));
    if (std::max(names.size(), obstacles.size()) > kMostFixtures)
      reject("{}: more than the limit of {} shapes; merge some into a mesh", lines.place(), kMostFixtures);
  }
  if (lines.hasMore())
    reject("{}: more follows the full stop that ends the scene; keep one scene in a file", lines.place());
  for (const std::string& name : without)
    if (std::ranges::count(names, name) == 0)
      reject("{} has no object '{}' to leave out; {}", file.string(), name, suggest(name, names));
  return obstacles;
}

}  // namespace ompl::bimanual::detail
