#pragma once

#include <optional>
#include <vector>

#include "ompl_bimanual/base/geometry/Surface.h"

namespace ompl::bimanual::detail {

/// For each triangle 1 or -1, such that with the latter turned over the mesh bounds a solid: all its parts face the
/// same way, and its cavities the other. Nothing if no turning does that, as for a mesh with holes or with no inside.
std::optional<std::vector<int>> solidWindingOf(const Mesh& mesh);

/// For each vertex, the first one at the same place. A mesh from code may give each triangle vertices of its own.
std::vector<int> weldedIndicesOf(const Mesh& mesh);

}  // namespace ompl::bimanual::detail
