#pragma once

#include "ompl_bimanual/geometry/Shape.h"

namespace ompl::bimanual::detail {

/// The same for all the points in one cube with sides of `voxel`, and for no others. They must be as voxelMesh() takes
/// them.
std::int64_t voxelKeyOf(const Vector3& point, double voxel);

/// The surface of the cubes with these keys, which may repeat.
Mesh surfaceOfVoxels(std::vector<std::int64_t> voxels, double voxel);

}  // namespace ompl::bimanual::detail
