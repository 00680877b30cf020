#pragma once

#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

// These refuse what is more often a file that does not mean what it seems to, unless the scene says that it does. The
// scene must be valid. They throw FieldError.

/// Its object, its links, its own fixtures and its additions.
void requirePlausible(const Scene& scene);

/// Its additions alone.
void requirePlausibleAdditions(const Scene& scene);

}  // namespace ompl::bimanual::detail
