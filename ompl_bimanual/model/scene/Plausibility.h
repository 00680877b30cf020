#pragma once

#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

// Warnings of what is allowed, but is more often a file that does not mean what it seems to. The scene must be valid.

/// Of its object, its own fixtures and its additions.
void warnOfDoubts(const Scene& scene);
/// Of its additions alone.
void warnOfDoubtfulAdditions(const Scene& scene);

}  // namespace ompl::bimanual::detail
