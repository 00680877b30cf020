#include "ompl_bimanual/model/object/ObjectModel.h"

#include "ompl_bimanual/model/object/Load.h"
#include "ompl_bimanual/model/object/StableFaces.h"
#include "ompl_bimanual/model/robot/Dynamics.h"
#include "ompl_bimanual/model/scene/Nests.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// A side on which the object would be tilted past its limit is no class.
std::vector<PlacementClass> classesOf(const Scene& scene, const Hull& hull, const Vector3& com) {
  std::vector<PlacementClass> classes =
      findPlacementClasses(hull, com, scene.settings.stabilityMargin, scene.object.noRest);
  std::erase_if(classes, [&](const PlacementClass& face) { return !keepsTilt(scene.object, face.reference); });
  return classes;
}

}  // namespace

ObjectModel::ObjectModel(const Scene& scene)
    : surface(std::make_shared<Mesh>(surfaceOf(shapesOf(scene.object)))),
      hull(hullOf(*surface)),
      load{comOf(scene.object), kGravity * scene.object.mass, {&scene.arms[0]->gripper, &scene.arms[1]->gripper}},
      radius(hull.radiusAbout(load.com)),
      body(shapesOf(scene.object), hull),
      classes(classesOf(scene, hull, load.com)) {}

}  // namespace ompl::bimanual::detail
