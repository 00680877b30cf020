#include "ompl_bimanual/model/scene/SceneRules.h"

#include <Eigen/Eigenvalues>
#include <charconv>
#include <sstream>

#include "ompl_bimanual/base/geometry/Mass.h"
#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/model/scene/Nests.h"
#include "ompl_bimanual/model/scene/Scans.h"

namespace ompl::bimanual {
namespace detail {
namespace {

constexpr double kFarthest = 1000;  // m from the origin
constexpr double kLongestWay = 2;   // m of a lift, or out of a nest

void requireBetween(const std::string& field, double value, double least, double most) {
  if (!std::isfinite(value) || value < least || value > most)
    rejectField(field, "{} is out of range; give a number from {} to {}", value, least, most);
}

void requireCount(const std::string& field, std::size_t count, std::size_t most) {
  if (count > most) rejectField(field, "{} entries is past the limit of {}; use fewer, or a mesh", count, most);
}

void requirePose(const std::string& field, const Pose& pose) {
  if (!pose.matrix().allFinite() || !pose.linear().isUnitary(1e-6) || pose.linear().determinant() < 0)
    rejectField(field, "the pose is not a finite rotation and translation; build it with makePose()");
  if (pose.translation().norm() > kFarthest)
    rejectField(field, "the pose is {:g} m from the origin; give it in metres, within {}", pose.translation().norm(),
                kFarthest);
}

void requireShape(const std::string& field, const Shape& shape) {
  requirePose(field, shape.pose);
  if ((shape.kind == Shape::Kind::Mesh) != (shape.mesh != nullptr))
    rejectField(field, "the shape's kind and its mesh disagree; build it with Shape::fromMesh()");
  if (!shape.mesh) {
    for (const double side : shape.size) requireBetween(field + ".size", side, 1e-6, kFarthest);
    return;
  }
  if (shape.mesh->triangles.empty() && !shape.mesh->cloud)
    rejectField(field, "the mesh has no triangles; give it a surface");
  for (const auto& triangle : shape.mesh->triangles)
    for (const int corner : triangle)
      if (corner < 0 || corner >= std::ssize(shape.mesh->vertices) || !shape.mesh->vertices[corner].allFinite())
        rejectField(field, "the mesh's vertex {} is missing or not finite; mend the mesh", corner);
}

void validateObstacles(const std::string& field, const std::vector<Obstacle>& obstacles) {
  requireCount(field, obstacles.size(), kMostFixtures);
  for (std::size_t i = 0; i < obstacles.size(); ++i) requireShape(fmt::format("{}[{}]", field, i), obstacles[i].shape);
}

void requireInertia(const Matrix3& inertia, double most) {
  const Vector3 moments = Eigen::SelfAdjointEigenSolver<Matrix3>().computeDirect(inertia).eigenvalues();
  if (!inertia.allFinite() || !inertia.isApprox(inertia.transpose()) || moments[0] <= 0 || moments[2] > most)
    rejectField("object.inertia",
                "principal moments from {:.4g} to {:.4g} fit no body of this mass and size; give a symmetric tensor "
                "in kg m², with moments above 0 and up to {:.4g}",
                moments[0], moments[2], most);
}

void validateObjectSize(const Scene& scene) {
  const Object& object = scene.object;
  Eigen::AlignedBox3d bounds;
  for (const Vector3& point : enclosingPoints(shapesOf(object))) bounds.extend(point);
  const std::string field = object.mesh ? "object.mesh" : "object.boxes";
  const double length = bounds.sizes().maxCoeff();
  if (length > 15 * std::max(scene.arms[0]->reach.radius, scene.arms[1]->reach.radius))
    rejectField(field, "the object is {:.4g} m long; is this file in millimetres? Then {}", length,
                object.mesh ? "set `scale: 0.001`" : "divide its sizes by 1000");
  if (length < 0.005) rejectField(field, "the object is only {:.3g} m long; check its units and `scale`", length);
  if (object.com && (!object.com->allFinite() || bounds.exteriorDistance(*object.com) > 1e-9))
    rejectField("object.com", "[{}, {}, {}] lies outside the object; give it in metres, in the object's frame",
                object.com->x(), object.com->y(), object.com->z());
  if (object.inertia) requireInertia(*object.inertia, object.mass * bounds.sizes().squaredNorm());
}

void validateObject(const Scene& scene) {
  const Object& object = scene.object;
  requireBetween("object.mass", object.mass, 1e-6, 1e9);
  if (object.boxes.empty() && !object.mesh) rejectField("object", "it has no shape; give `boxes` or a `mesh`");
  requireCount("object.grasps", object.grasps.size(), kMostListedPoses);
  for (const auto& [key, boxes] : {std::pair("object.boxes", &object.boxes), {"object.no_touch", &object.noTouch}}) {
    requireCount(key, boxes->size(), kMostBoxes);
    for (std::size_t i = 0; i < boxes->size(); ++i) {
      const std::string field = fmt::format("{}[{}]", key, i);
      if ((*boxes)[i].kind != Shape::Kind::Box) rejectField(field, "this is not a box; build it with Shape::box()");
      requireShape(field, (*boxes)[i]);
    }
  }
  if (object.mesh) requireShape("object.mesh", *object.mesh);
  if (object.mesh && object.mesh->mesh && object.mesh->mesh->triangles.empty())
    rejectField("object.mesh", "this cloud is empty, or a raw scan; give the object a surface");
  for (std::size_t i = 0; i < object.grasps.size(); ++i)
    requirePose(fmt::format("object.grasps[{}]", i), object.grasps[i]);
  for (const Vector3& side : object.noRest) requireBetween("object.no_rest", side.norm(), 1e-6, kFarthest);
  if (object.maxTilt && (std::isnan(*object.maxTilt) || *object.maxTilt < 0 || *object.maxTilt > kPi + 1e-6))
    rejectField("object.max_tilt", "{} is out of range; give 0 to 3.14 radians, or degrees as in `3deg`",
                *object.maxTilt);
  if (object.maxAcceleration) requireBetween("object.max_acceleration", *object.maxAcceleration, 0.001, 1000);
  requireCount("object.symmetry", object.symmetry.size(), kMostSymmetries);
  for (std::size_t i = 0; i < object.symmetry.size(); ++i) {
    requireBetween(fmt::format("object.symmetry[{}].axis", i), object.symmetry[i].axis.norm(), 1e-6, kFarthest);
    requireBetween(fmt::format("object.symmetry[{}].order", i), object.symmetry[i].order.value_or(1), 1, 360);
  }
  if (std::ranges::count(object.symmetry, std::optional<int>(), &Symmetry::order) > 1)
    rejectField("object.symmetry", "two axes have no `order`, as only a ball's do; give one of them an order");
  validateObjectSize(scene);
}

void validateSettings(const Settings& settings) {
  requireBetween("settings.stability_margin", settings.stabilityMargin, 1e-4, 1);
  requireBetween("settings.singularity_margin", settings.singularityMargin, 1e-4, 0.3);
  requireBetween("settings.clearance", settings.clearance, 0, 1);
  requireBetween("settings.tolerance", settings.tolerance, 0, 0.04);
  requireBetween("settings.lift", settings.lift, 0, kLongestWay);
  requireBetween("settings.back_off", settings.backOff, 0.005, 0.5);
  requireBetween("settings.grasp_tilt", settings.graspTilt, 0, 1.2);
  if (settings.graspSpacing) requireBetween("settings.grasp_spacing", *settings.graspSpacing, 0.002, 10);
  if (settings.gridStep) requireBetween("settings.grid_step", *settings.gridStep, 0.002, 10);
  requireBetween("settings.grid_angles", settings.gridAngles, 4, 360);
  requireBetween("settings.speed_scale", settings.speedScale, 0.001, 1);
  requireBetween("settings.carry_speed_scale", settings.carrySpeedScale, 0.001, 1);
  if (settings.toolSpeed) requireBetween("settings.tool_speed", *settings.toolSpeed, 0.001, 20);
}

}  // namespace

void validateFixtures(const Scene& scene) {
  requireCount("supports", scene.supports.size(), kMostFixtures);

  for (std::size_t i = 0; i < scene.supports.size(); ++i) {
    const Support& support = scene.supports[i];
    const std::string field = fmt::format("supports[{}]", i);
    requireShape(field, Shape::box(support.size, support.pose));
    requireBetween(field + ".friction", support.friction, 0, 10);
    // A measured table is never quite level. This much is well inside what counts as resting.
    constexpr double kMostRise = 5e-5;
    if (const double tilt = tiltOf(support.pose);
        tilt > std::max(1e-5, std::min(1e-3, kMostRise / (support.size.head<2>().norm() / 2))))
      rejectField(field + ".rpy",
                  "'{}' is tilted by {:.3g} rad, and a support is level; make its top the world's level, and give each "
                  "arm's `base` and every other pose as measured from it",
                  support.name, tilt);
  }
  validateObstacles("obstacles", scene.obstacles);
  validateObstacles("clutter", scene.clutter);
  requireCount("nests", scene.nests.size(), kMostNests);
  for (std::size_t i = 0; i < scene.nests.size(); ++i) {
    const std::string field = fmt::format("nests[{}]", i);
    requirePose(field, scene.nests[i].pose);
    requireBetween(field + ".out", scene.nests[i].out.norm(), 1e-6, kFarthest);
    requireBetween(field + ".depth", scene.nests[i].depth, 0, kLongestWay);
  }
}

void validateRegion(const std::string& field, const Region& region) {
  requirePose(field + ".like", region.like);
  for (const auto& [key, range] :
       {std::pair(".x", region.x), {".y", region.y}, {".theta", region.theta.value_or(Region::Range())}}) {
    for (const double end : range) requireBetween(field + key, end, -kFarthest, kFarthest);
    if (range[0] > range[1])
      rejectField(field + key, "[{}, {}] is empty; give the lower end first", range[0], range[1]);
  }
}

void validateGoals(const Scene& scene) {
  std::vector<std::string> fixtures;
  fixtures.reserve(scene.supports.size());
  for (const Support& support : scene.supports) fixtures.push_back(support.name);
  for (const auto* obstacles : {&scene.obstacles, &scene.clutter})
    std::ranges::transform(*obstacles, std::back_inserter(fixtures), &Obstacle::name);
  std::vector<std::string> names = keysOf(scene.placements);
  const auto requireNew = [&](const std::string& field, const std::string& name) {
    if (std::ranges::count(names, name) > 0)
      rejectField(field, "'{}' is the name of a placement or a nest already; choose another", name);
    names.push_back(name);
  };
  for (const Nest& nest : scene.nests) {
    const std::string field = fieldOf(scene, nest);
    requireNew(field + ".name", nest.name);
    for (const std::string& name : nest.touches)
      if (std::ranges::count(fixtures, name) == 0)
        rejectField(field + ".touches", "there is no obstacle or support '{}'; {}", name, suggest(name, fixtures));
    if (tiltOf(nest.pose) > scene.object.maxTilt.value_or(kPi) + 1e-6)
      rejectField(field, "'{}' tilts the object by {:.3g} rad, past `max_tilt`; change one of the two", nest.name,
                  tiltOf(nest.pose));
  }
  for (const auto& [name, region] : scene.regions) {
    requireNew("regions." + name, name);
    validateRegion("regions." + name, region);
  }
}

std::string fieldOf(const Scene& scene, const Nest& nest) {
  return nest.temporary ? fmt::format("the added nest '{}'", nest.name)
                        : fmt::format("nests[{}]", &nest - scene.nests.data());
}

std::vector<Obstacle> allObstaclesOf(const Scene& scene) {
  std::vector<Obstacle> all = scene.obstacles;
  all.insert(all.end(), scene.clutter.begin(), scene.clutter.end());
  std::erase_if(all, std::not_fn(hasSurface));
  return all;
}

void validate(const Scene& scene) {
  if (!scene.arms[0] || !scene.arms[1]) rejectField("arms", "there must be two; get them from loadArms()");
  if (std::ranges::all_of(scene.supports, &Support::temporary))
    rejectField("supports", "there is none; add a table for the object to rest on");
  validateFixtures(scene);
  validateObject(scene);
  validateSettings(scene.settings);
  validateGoals(scene);
}

void rethrowLocated(const Scene& scene, const FieldError& error) {
  const std::string text =
      error.field().ends_with("home") || error.field() == "arms" ? withScanHint(scene, error.what()) : error.what();
  for (std::string field = error.field();; field.resize(std::min(field.find_last_of(".["), field.size() - 1))) {
    if (const auto found = scene.origins.find(field); found != scene.origins.end())
      reject("{}: {}", found->second, text);
    if (field.empty()) throw InputError(text);
  }
}

std::vector<Shape> shapesOf(const Object& object) { return object.mesh ? std::vector{*object.mesh} : object.boxes; }

Vector3 comOf(const Object& object) { return object.com ? *object.com : centroidOf(shapesOf(object)); }

Matrix3 inertiaOf(const Object& object, const Vector3& com) {
  return object.inertia ? *object.inertia : Matrix3(object.mass * unitInertiaOf(shapesOf(object), com));
}

Hull hullOf(const Mesh& surface) {
  return inField("object", [&] { return convexHull(surface.vertices); });
}

std::optional<double> parseNumber(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::vector<double> parseNumbers(const std::string& text) {
  std::vector<double> numbers;
  std::istringstream words(text + ",");
  for (std::string word; std::getline(words, word, ',');) {
    const auto number = parseNumber(word);
    if (!number) reject("'{}' in '{}' is not a finite number; write decimals separated by commas", word, text);
    numbers.push_back(*number);
  }
  return numbers;
}

}  // namespace detail

Pose placementOf(const Scene& scene, const std::string& text) {
  using namespace detail;
  if (const auto named = scene.placements.find(text); named != scene.placements.end()) return named->second;
  if (const auto nest = std::ranges::find(scene.nests, text, &Nest::name); nest != scene.nests.end()) return nest->pose;
  if (scene.regions.contains(text))
    reject("'{}' is a region, which can only be a goal at rest; give a placement", text);
  if (text.find(',') == std::string::npos) {
    std::vector<std::string> names = keysOf(scene.placements);
    std::ranges::transform(scene.nests, std::back_inserter(names), &Nest::name);
    std::ranges::copy(keysOf(scene.regions), std::back_inserter(names));
    reject("the scene has no placement '{}'; {} (or give x,y,z,roll,pitch,yaw)", text, suggest(text, names));
  }
  const std::vector<double> numbers = parseNumbers(text);
  if (numbers.size() != 6) reject("'{}' has {} numbers; give six: x,y,z,roll,pitch,yaw", text, numbers.size());
  return makePose(Vector3(numbers.data()), Vector3(&numbers[3]));
}

}  // namespace ompl::bimanual
