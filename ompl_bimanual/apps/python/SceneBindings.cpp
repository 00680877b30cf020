#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/apps/python/Warnings.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::python {
namespace {

using namespace nb::literals;

void bindFixtures(nb::module_& module) {
  nb::class_<Support>(module, "Support", "A level box on whose top face the object may rest.")
      .def(
          "__init__",
          [](Support* self, const std::string& name, const Vector3& size, const Pose& pose, double friction,
             bool trueToScale) {
            new (self)
                Support{.name = name, .size = size, .pose = pose, .friction = friction, .trueToScale = trueToScale};
          },
          "name"_a, "size"_a, "pose"_a, nb::kw_only(), "friction"_a = Support().friction, "true_to_scale"_a = false)
      .def_ro("name", &Support::name)
      .def_ro("size", &Support::size)
      .def_ro("pose", &Support::pose)
      .def_ro("friction", &Support::friction);

  nb::class_<Obstacle>(module, "Obstacle", "What nothing may touch.")
      .def(nb::init<std::string, Shape, bool, bool>(), "name"_a, "shape"_a, nb::kw_only(), "true_to_scale"_a = false,
           "may_be_empty"_a = false)
      .def_ro("name", &Obstacle::name)
      .def_ro("shape", &Obstacle::shape);
}

void bindGoals(nb::module_& module) {
  nb::class_<Nest>(module, "Nest", "A fixture in which the object lies, and which it leaves straight along `out`.")
      .def(
          "__init__",
          [](Nest* self, const std::string& name, const Pose& pose, double depth, const std::optional<Vector3>& out,
             const std::vector<std::string>& touches) {
            new (self) Nest{name, pose, out.value_or(Nest().out), depth, touches};
          },
          "name"_a, "pose"_a, "depth"_a, nb::kw_only(), "out"_a = nb::none(), "touches"_a = nb::tuple())
      .def_ro("name", &Nest::name)
      .def_ro("pose", &Nest::pose)
      .def_ro("depth", &Nest::depth)
      .def_ro("out", &Nest::out)
      .def_ro("touches", &Nest::touches);

  nb::class_<Region>(module, "Region", "A goal: the placement `like`, with its centre of mass over a rectangle.")
      .def(nb::init<Pose, Region::Range, Region::Range, std::optional<Region::Range>>(), "like"_a, "x"_a, "y"_a,
           "theta"_a = nb::none())
      .def_ro("like", &Region::like)
      .def_ro("x", &Region::x)
      .def_ro("y", &Region::y)
      .def_ro("theta", &Region::theta);

  nb::class_<Symmetry>(module, "Symmetry", "A goal is also met by the object turned about this axis.")
      .def(nb::init<Vector3, std::optional<int>>(), "axis"_a, "order"_a = nb::none())
      .def_ro("axis", &Symmetry::axis)
      .def_ro("order", &Symmetry::order);

  nb::class_<Additions> type(module, "Additions", "What a query brings to a cell. A certificate knows nothing of it.");
  type.def(nb::init<std::vector<Obstacle>, std::vector<Support>, std::vector<Nest>>(), nb::kw_only(),
           "obstacles"_a = nb::tuple(), "supports"_a = nb::tuple(), "nests"_a = nb::tuple());
  bindSequence(type, "obstacles", &Additions::obstacles, "What must be avoided.");
  bindSequence(type, "supports", &Additions::supports, "What the object may rest on.");
  bindSequence(type, "nests", &Additions::nests, "What the object may lie in.");
  module.def("load_additions", readerWithWarnings(&loadAdditions), "file"_a,
             "Reads a file with `obstacles`, `supports` or `nests`.");
}

void bindObject(nb::module_& module) {
  nb::class_<Object> type(module, "Object", "What the arms move, in its own frame.");
  type.def(
          "__init__",
          [](Object* self, double mass, const std::vector<Shape>& boxes, const std::optional<Shape>& mesh) {
            Object& object = *new (self) Object();
            object.mass = mass;
            object.boxes = boxes;
            object.mesh = mesh;
          },
          "mass"_a, nb::kw_only(), "boxes"_a = nb::tuple(), "mesh"_a = nb::none())
      .def_rw("mass", &Object::mass)
      .def_rw("com", &Object::com, "The centre of mass. None for the centroid.")
      .def_rw("inertia", &Object::inertia, "About the centre of mass. None for that of the shape at uniform density.")
      .def_rw("max_acceleration", &Object::maxAcceleration,
              "The most for its centre of mass, in m/s². None for no limit.")
      .def_rw("max_tilt", &Object::maxTilt, "The most that its z axis may be from straight up. None for no limit.")
      .def_rw("mesh", &Object::mesh, nb::rv_policy::copy);
  bindSequence(type, "boxes", &Object::boxes, "The geometry; beside a mesh, only where to grasp.");
  bindSequence(type, "grasps", &Object::grasps, "Tool poses. If any are given, no others are used.");
  bindSequence(type, "no_touch", &Object::noTouch, "Boxes that the pads must stay out of.");
  bindSequence(type, "symmetry", &Object::symmetry, "Turns that leave a goal met.");
  bindSequence(type, "no_rest", &Object::noRest, "Outward directions of sides that must not face down.");
}

void bindSettings(nb::module_& module) {
  nb::class_<Settings>(module, "Settings", "The `settings` key of a scene file.")
      .def_rw("stability_margin", &Settings::stabilityMargin)
      .def_rw("singularity_margin", &Settings::singularityMargin)
      .def_rw("clearance", &Settings::clearance)
      .def_rw("back_off", &Settings::backOff)
      .def_rw("grasp_tilt", &Settings::graspTilt)
      .def_rw("grasp_spacing", &Settings::graspSpacing)
      .def_rw("grid_step", &Settings::gridStep)
      .def_rw("grid_angles", &Settings::gridAngles)
      .def_rw("speed_scale", &Settings::speedScale)
      .def_rw("carry_speed_scale", &Settings::carrySpeedScale)
      .def_rw("tool_speed", &Settings::toolSpeed)
      .def_rw("lift", &Settings::lift)
      .def_rw("move_shared_joints", &Settings::moveSharedJoints)
      .def_rw("tolerance", &Settings::tolerance)
      .def_rw("one_arm_regrasp", &Settings::oneArmRegrasp);
}

}  // namespace

void bindScene(nb::module_& module) {
  using Placements = std::map<std::string, Pose>;
  using Folders = std::map<std::string, std::filesystem::path>;
  bindFixtures(module);
  bindGoals(module);
  bindObject(module);
  bindSettings(module);

  nb::class_<Scene> type(module, "Scene", "Two arms, an object and their surroundings. Cell() validates it.");
  type.def(
          "__init__",
          [](Scene* self, const std::array<ArmDescription, 2>& arms, const std::vector<Support>& supports,
             Object object, const std::vector<Obstacle>& obstacles, const std::vector<std::filesystem::path>& packages,
             const std::optional<Folders>& packageFolders) {
            Scene scene;
            scene.arms = withWarnings([&] {
              return loadArms(arms, {.packages = packages, .packageFolders = packageFolders.value_or(Folders())});
            });
            scene.supports = supports;
            scene.obstacles = obstacles;
            scene.object = std::move(object);
            new (self) Scene(std::move(scene));
          },
          "arms"_a, "supports"_a, "object"_a, nb::kw_only(), "obstacles"_a = nb::tuple(), "packages"_a = nb::tuple(),
          "package_folders"_a = nb::none(),
          "Reads the arms' files. `package://NAME` is looked up in `package_folders`, and then looked for in "
          "`packages`.")
      .def_prop_ro(
          "assumed_limits", [](const Scene& scene) { return tupleOf(assumedLimitsOf(scene)); },
          "The limits that no file gives, and what is assumed for them.")
      .def_rw("object", &Scene::object)
      .def_rw("settings", &Scene::settings)
      .def_prop_rw(
          "placements",
          [](const Scene& scene) { return nb::module_::import_("types").attr("MappingProxyType")(scene.placements); },
          [](Scene& scene, const Placements& placements) { scene.placements = placements; },
          nb::for_getter(
              nb::sig("def placements(self) -> collections.abc.Mapping[str, numpy.typing.NDArray[numpy.float64]]")),
          "Named poses of the object.")
      .def_prop_rw(
          "regions",
          [](const Scene& scene) {
            return nb::module_::import_("types").attr("MappingProxyType")(nb::cast(scene.regions, nb::rv_policy::copy));
          },
          [](Scene& scene, const std::map<std::string, Region>& regions) { scene.regions = regions; },
          nb::for_getter(nb::sig("def regions(self) -> collections.abc.Mapping[str, Region]")), "Named goals.");
  bindSequence(type, "guessed", &Scene::guessed, "What is yet to be settled. While there is any, no plan is exported.");
  bindSequence(type, "nests", &Scene::nests, "What the object may lie in.");
  bindSequence(type, "supports", &Scene::supports, "What the object may rest on.");
  bindSequence(type, "obstacles", &Scene::obstacles, "What must be avoided.");

  module.def("load_obstacles", readerWithWarnings(&loadObstacles), "file"_a,
             "Reads a file whose one key is `obstacles`.");
  module.def("load_scene", readerWithWarnings(&loadScene), "file"_a, "Reads a scene file with its URDFs and meshes.");
}

}  // namespace ompl::bimanual::python
