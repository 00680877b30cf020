#include "ompl_bimanual/cell/ObjectModel.h"

#include "ompl_bimanual/geometry/StableFaces.h"
#include "ompl_bimanual/scene/SceneRules.h"

namespace ompl::bimanual::detail {

ObjectModel::ObjectModel(const Scene& scene)
    : surface(std::make_shared<Mesh>(surfaceOf(shapesOf(scene.object)))),
      hull(hullOf(*surface)),
      load{comOf(scene.object), kGravity * scene.object.mass, {&scene.arms[0]->gripper, &scene.arms[1]->gripper}},
      radius(hull.radiusAbout(load.com)),
      body(shapesOf(scene.object), hull),
      classes(findPlacementClasses(hull, load.com, scene.settings.stabilityMargin, scene.object.noRest)) {}

}  // namespace ompl::bimanual::detail
