#pragma once

#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/geometry/Shape.h"

namespace ompl::bimanual::detail {

/// Triangles of a surface that lie in one plane.
struct FlatFace {
  Pose frame;    ///< At the middle of the narrowest rectangle around them, with x along that and z across the plane.
  Vector2 size;  ///< Of that rectangle.
  double area;
};

/// The largest first. With `joined`, triangles that do not hang together are different faces.
std::vector<FlatFace> flatFacesOf(const Mesh& surface, bool joined);

}  // namespace ompl::bimanual::detail
