#pragma once

#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// All in the scene that comes and goes.
Additions additionsOf(const Scene& scene);
bool hasAdditions(const Scene& scene);
/// With these in place of its own. They come last in its lists, so the others keep their indices.
Scene withAdditions(Scene scene, Additions additions);

}  // namespace ompl::bimanual::detail
