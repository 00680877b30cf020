#pragma once

#include "ompl_bimanual/geometry/PlacementClass.h"
#include "ompl_bimanual/model/bodies/Bodies.h"
#include "ompl_bimanual/model/object/Load.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// What the arms move, wherever it is. All is in its own frame.
struct ObjectModel {
  /// `scene` must outlive this.
  explicit ObjectModel(const Scene& scene);

  const std::shared_ptr<const Mesh> surface;
  const Hull hull;
  const Load load;
  const double radius;  ///< About the centre of mass.
  const ObjectBody body;
  const std::vector<PlacementClass> classes;
};

}  // namespace ompl::bimanual::detail
