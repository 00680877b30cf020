#pragma once

#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// An obstacle, with "file:line" of where it was read.
struct LocatedObstacle {
  Obstacle obstacle;
  std::string origin;
};

/// Reads the `.scene` file that MoveIt exports, in its format with object poses or the older one without. An object of
/// several shapes gives an obstacle for each. The objects named in `without` are left out. Throws InputError.
std::vector<LocatedObstacle> readMoveItScene(const std::filesystem::path& file,
                                             const std::vector<std::string>& without = {});

}  // namespace ompl::bimanual::detail
