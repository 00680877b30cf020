#pragma once

#include "ompl_bimanual/scene/Configuration.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// The cubes of a raw scan that hold a point farther than its `noise` from the supports, and than its `removeKnown`
/// from the arms and the object in `state`. Those count as solid.
Shape withoutKnown(const Shape& scan, const Scene& scene, const Configuration& state);

}  // namespace ompl::bimanual::detail
