#include "ompl_bimanual/io/scenes/SceneFile.h"
#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/io/files/Files.h"
#include "ompl_bimanual/io/meshes/MeshReaders.h"
#include "ompl_bimanual/io/robots/Resource.h"
#include "ompl_bimanual/io/scenes/ArmsFile.h"
#include "ompl_bimanual/io/scenes/MoveItScene.h"
#include "ompl_bimanual/io/scenes/PlacementsFile.h"
#include "ompl_bimanual/io/scenes/YamlField.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual {
namespace detail {
namespace {

Shape readBox(const YamlField& field) {
  field.allowKeys({"name", "size", "xyz", "rpy"});
  return Shape::box(field["size"].vector(), field.pose());
}

Shape readMesh(const YamlField& field, const SearchPath& searchPath) {
  field.allowKeys({"file", "scale", "up", "xyz", "rpy"});
  Vector3 scale = Vector3::Ones();
  if (const auto given = field.find("scale")) {
    scale = given->isScalar() ? Vector3::Constant(given->number()) : given->vector();
    if (scale.prod() == 0) rejectField(given->path(), "a scale of 0 leaves nothing; give one such as 1 or 0.001");
  }
  Pose pose = field.pose();
  if (const auto up = field.find("up"); up && up->text() != "z") {
    if (up->text() != "y") rejectField(up->path(), "found '{}'; give y or z", up->text());
    pose = compose(pose, fromYUp());
  }
  const YamlField file = field["file"];
  const std::string uri = file.text();
  return Shape::fromMesh(inField(file.path(), [&] { return bimanual::loadMesh(resolve(uri, searchPath), scale); }),
                         pose);
}

Shape readCloud(const YamlField& field, const SearchPath& searchPath) {
  const auto numberOr = [&](const char* key, double usual) { return field.find(key) ? field[key].number() : usual; };
  const double voxel = field["voxel"].number();
  const double scale = numberOr("scale", 1);
  const double removeKnown = numberOr("remove_known", 0);
  const auto noise = field.find("noise") ? std::optional(field["noise"].number()) : std::nullopt;
  std::optional<bool> applyViewpoint;
  if (const auto viewpoint = field.find("viewpoint")) {
    applyViewpoint = viewpoint->text() == "apply";
    if (!*applyViewpoint && viewpoint->text() != "ignore")
      rejectField(viewpoint->path(), "found '{}'; give apply or ignore", viewpoint->text());
  }
  const YamlField file = field["points"];
  const std::string uri = file.text();
  return Shape::fromMesh(inField(file.path(), [&] {
    return voxelMesh(loadPoints(resolve(uri, searchPath), scale, applyViewpoint), voxel, removeKnown, noise);
  }));
}

bool isSet(const YamlField& field, const char* key) { return field.find(key) && field[key].flag(); }

Support readSupport(const YamlField& field) {
  field.allowKeys({"name", "size", "xyz", "rpy", "friction", "true_to_scale"});
  Support support{field["name"].text(), field["size"].vector(), field.pose()};
  if (const auto friction = field.find("friction")) support.friction = friction->number();
  support.trueToScale = isSet(field, "true_to_scale");
  return support;
}

Obstacle readObstacle(const YamlField& field, const SearchPath& searchPath) {
  field.allowKeys({"name", "size", "mesh", "radius", "length", "points", "voxel", "scale", "viewpoint", "remove_known",
                   "noise", "may_be_empty", "true_to_scale", "xyz", "rpy"});
  const auto size = field.find("size");
  const auto mesh = field.find("mesh");
  const auto radius = field.find("radius");
  const auto length = field.find("length");
  const auto points = field.find("points");
  if ((size ? 1 : 0) + (mesh ? 1 : 0) + (radius ? 1 : 0) + (points ? 1 : 0) != 1 || (length && !radius))
    rejectField(field.path(),
                "give one shape: `size`, `mesh`, `points` and `voxel`, `radius` (a sphere) or `radius` and `length` (a "
                "cylinder)");
  for (const char* key : {"voxel", "scale", "viewpoint", "remove_known", "noise", "may_be_empty"})
    if (field.find(key) && !points)
      rejectField(field[key].path(), "only `points` have this key; leave it out. A mesh has its `scale` inside `mesh`");
  Shape shape;
  if (size) shape = Shape::box(size->vector());
  if (points) shape = readCloud(field, searchPath);
  if (mesh) shape = readMesh(*mesh, searchPath);
  if (radius) shape = length ? Shape::cylinder(radius->number(), length->number()) : Shape::sphere(radius->number());
  shape.pose = field.pose() * shape.pose;
  return {field["name"].text(), shape, isSet(field, "true_to_scale"), isSet(field, "may_be_empty")};
}

Nest readNest(const YamlField& field) {
  field.allowKeys({"name", "xyz", "rpy", "out", "depth", "touches"});
  Nest nest{field["name"].text(), field.pose()};
  if (const auto out = field.find("out")) nest.out = out->direction();
  nest.depth = field["depth"].number();
  for (const YamlField& name : field.itemsOf("touches", kMostFixtures)) nest.touches.push_back(name.text());
  return nest;
}

/// An entry of `obstacles` that names a MoveIt scene: the file alone, or a mapping with `moveit`.
std::vector<LocatedObstacle> readMoveItEntry(const YamlField& field, const SearchPath& searchPath) {
  std::vector<std::string> without;
  if (!field.isScalar()) {
    field.allowKeys({"moveit", "without", "true_to_scale", "xyz", "rpy"});
    for (const YamlField& name : field.itemsOf("without", kMostFixtures)) without.push_back(name.text());
  }
  const std::string uri = field.isScalar() ? field.text() : field["moveit"].text();
  auto parts = inField(field.path(), [&] { return readMoveItScene(resolve(uri, searchPath), without); });
  if (field.isScalar()) return parts;
  for (auto& [obstacle, origin] : parts) {
    obstacle.shape.pose = compose(field.pose(), obstacle.shape.pose);
    obstacle.trueToScale = isSet(field, "true_to_scale");
  }
  return parts;
}

/// Errors find an obstacle's line by its index, which is no longer that of its entry once a file has given several.
void setObstacles(std::vector<LocatedObstacle> obstacles, Scene& scene) {
  for (auto& [obstacle, origin] : obstacles) {
    const std::string path = fmt::format("obstacles[{}]", scene.obstacles.size());
    if (std::exchange(scene.origins[path], origin) != origin)
      std::erase_if(scene.origins, [&](const auto& entry) { return entry.first.starts_with(path + "."); });
    scene.obstacles.push_back(std::move(obstacle));
  }
}

void readFixtures(const YamlField& root, const SearchPath& searchPath, Scene& scene) {
  for (const YamlField& field : root.itemsOf("supports", kMostFixtures)) scene.supports.push_back(readSupport(field));
  std::vector<LocatedObstacle> obstacles;
  for (const YamlField& field : root.itemsOf("obstacles", kMostFixtures)) {
    if (field.isScalar() ? formatOf(field.text()) == "scene" : field.isMapping() && field.find("moveit"))
      std::ranges::move(readMoveItEntry(field, searchPath), std::back_inserter(obstacles));
    else
      obstacles.push_back({readObstacle(field, searchPath), scene.origins[field.path()]});
    if (obstacles.size() > kMostFixtures)
      rejectField(field.path(), "with this, there are more than the limit of {} obstacles; merge some", kMostFixtures);
  }
  setObstacles(std::move(obstacles), scene);
  for (const YamlField& field : root.itemsOf("nests", kMostNests)) scene.nests.push_back(readNest(field));
}

void readYamlAdditions(const std::filesystem::path& file, const std::vector<std::string>& keys, Scene& located) {
  const YamlField root = YamlField::load(file, located.origins);
  root.allowKeys(keys);
  if (root.entries().empty()) rejectField("", "the key `obstacles` is missing; add it");
  // A file that was cut short, or is still being written, looks so.
  for (const auto& [key, list] : root.entries())
    if (list.isNothing()) rejectField(key, "nothing follows it; write `{}: []` if there are none", key);
  readFixtures(root, {file.parent_path(), {}}, located);
}

Additions readAdditions(const std::filesystem::path& file, const std::vector<std::string>& keys) {
  Scene located;
  try {
    if (formatOf(file) == "scene")
      setObstacles(readMoveItScene(file), located);
    else
      readYamlAdditions(file, keys, located);
    validateFixtures(located);
  } catch (const FieldError& error) {
    rethrowLocated(located, error);
  }
  return {located.obstacles, located.supports, located.nests};
}

Symmetry readSymmetry(const YamlField& field) {
  field.allowKeys({"axis", "order"});
  Symmetry symmetry{field["axis"].direction()};
  if (const auto order = field.find("order")) symmetry.order = order->integer();
  return symmetry;
}

/// As URDF writes it.
Matrix3 readInertia(const YamlField& field) {
  field.allowKeys({"ixx", "iyy", "izz", "ixy", "ixz", "iyz"});
  const auto product = [&](const char* key) { return field.find(key) ? field[key].number() : 0; };
  return Matrix3{{field["ixx"].number(), product("ixy"), product("ixz")},
                 {product("ixy"), field["iyy"].number(), product("iyz")},
                 {product("ixz"), product("iyz"), field["izz"].number()}};
}

Object readObject(const YamlField& field, const SearchPath& searchPath) {
  field.allowKeys({"mass", "com", "inertia", "boxes", "mesh", "grasps", "no_touch", "no_rest", "max_tilt",
                   "max_acceleration", "symmetry"});
  Object object;
  object.mass = field["mass"].number();
  if (const auto com = field.find("com")) object.com = com->vector();
  if (const auto inertia = field.find("inertia")) object.inertia = readInertia(*inertia);
  for (const YamlField& box : field.itemsOf("boxes", kMostBoxes)) object.boxes.push_back(readBox(box));
  if (const auto mesh = field.find("mesh")) object.mesh = readMesh(*mesh, searchPath);
  for (const YamlField& grasp : field.itemsOf("grasps", kMostListedPoses)) object.grasps.push_back(grasp.onlyPose());
  for (const YamlField& box : field.itemsOf("no_touch", kMostBoxes)) object.noTouch.push_back(readBox(box));
  for (const YamlField& side : field.itemsOf("no_rest", kMostBoxes)) object.noRest.push_back(side.direction());
  if (const auto tilt = field.find("max_tilt")) object.maxTilt = tilt->angle();
  if (const auto most = field.find("max_acceleration")) object.maxAcceleration = most->number();
  for (const YamlField& axis : field.itemsOf("symmetry", kMostSymmetries))
    object.symmetry.push_back(readSymmetry(axis));
  return object;
}

Settings readSettings(const YamlField& field) {
  field.allowKeys({"stability_margin", "singularity_margin", "clearance", "back_off", "grasp_tilt", "grasp_spacing",
                   "grid_step", "grid_angles", "speed_scale", "carry_speed_scale", "tool_speed", "tolerance",
                   "one_arm_regrasp", "lift", "move_shared_joints"});
  Settings settings;
  if (const auto value = field.find("stability_margin")) settings.stabilityMargin = value->number();
  if (const auto value = field.find("singularity_margin")) settings.singularityMargin = value->number();
  if (const auto value = field.find("clearance")) settings.clearance = value->number();
  if (const auto value = field.find("back_off")) settings.backOff = value->number();
  if (const auto value = field.find("grasp_tilt")) settings.graspTilt = value->angle();
  if (const auto value = field.find("grasp_spacing")) settings.graspSpacing = value->number();
  if (const auto value = field.find("grid_step")) settings.gridStep = value->number();
  if (const auto value = field.find("grid_angles")) settings.gridAngles = value->integer();
  if (const auto value = field.find("speed_scale")) settings.speedScale = value->number();
  if (const auto value = field.find("carry_speed_scale")) settings.carrySpeedScale = value->number();
  if (const auto value = field.find("tool_speed")) settings.toolSpeed = value->number();
  if (const auto value = field.find("tolerance")) settings.tolerance = value->number();
  if (const auto value = field.find("one_arm_regrasp")) settings.oneArmRegrasp = value->flag();
  if (const auto value = field.find("lift")) settings.lift = value->number();
  if (const auto value = field.find("move_shared_joints")) settings.moveSharedJoints = value->flag();
  return settings;
}

void readScene(const std::string& text, const std::filesystem::path& file, Scene& scene) {
  const YamlField root = YamlField::parse(text, file, scene.origins);
  if (const auto format = root.find("format"); format && format->integer() != 1)
    rejectField("format", "this version reads format 1, not {}; upgrade ompl_bimanual", format->integer());
  root.allowKeys({"format", "packages", "arms", "supports", "obstacles", "object", "placements", "settings", "nests",
                  "regions", "guessed"});
  if (!root.find("format")) rejectField("", "the key `format` is missing; begin the file with `format: 1`");

  const SearchPath searchPath = searchPathOf(root, file);
  for (const YamlField& guess : root.itemsOf("guessed", kMostFixtures)) scene.guessed.push_back(guess.text());
  const std::array descriptions = readArms(root["arms"], searchPath);
  readFixtures(root, searchPath, scene);
  scene.object = readObject(root["object"], searchPath);
  if (const auto settings = root.find("settings")) scene.settings = readSettings(*settings);
  scene.arms = loadArms(descriptions, searchPath);
  validate(scene);
  if (const auto placements = root.find("placements")) scene.placements = readPlacements(*placements, scene);
  if (const auto regions = root.find("regions")) scene.regions = readRegions(*regions, scene);
  validateGoals(scene);
}

}  // namespace

SearchPath searchPathOf(const YamlField& root, const std::filesystem::path& file) {
  SearchPath searchPath{file.parent_path(), {}};
  for (const YamlField& entry : root.itemsOf("packages", kMostFixtures)) {
    if (!entry.isMapping())
      searchPath.packages.push_back(searchPath.folder / entry.text());
    else
      for (const auto& [name, folder] : entry.entries())
        searchPath.packageFolders[name] = searchPath.folder / folder.text();
  }
  return searchPath;
}

Scene sceneFromText(const std::string& text, const std::filesystem::path& file) {
  const WarningScope eachOnce;
  Scene scene;
  try {
    readScene(text, file, scene);
  } catch (const FieldError& error) {
    rethrowLocated(scene, error);
  }
  return scene;
}

}  // namespace detail

std::vector<Obstacle> loadObstacles(const std::filesystem::path& file) {
  return detail::readAdditions(file, {"obstacles"}).obstacles;
}

Additions loadAdditions(const std::filesystem::path& file) {
  return detail::readAdditions(file, {"obstacles", "supports", "nests"});
}

Scene loadScene(const std::filesystem::path& file) {
  if (detail::formatOf(file) == "scene")
    detail::reject("{}: a MoveIt scene has no robots; give it to --obstacles, or list it under a scene's `obstacles`",
                   file.string());
  return detail::sceneFromText(detail::readText(file, detail::YamlField::kLimitMiB), file);
}

}  // namespace ompl::bimanual
