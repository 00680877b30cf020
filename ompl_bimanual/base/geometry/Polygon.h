#pragma once

#include <boost/container/small_vector.hpp>
#include "ompl_bimanual/base/geometry/PoseMath.h"

namespace ompl::bimanual::detail {

/// The corners of a convex polygon, in order.
using Polygon = boost::container::small_vector<Vector3, 10>;

/// The part of `polygon` where `sign * (p[axis] - limit) <= 0`.
inline Polygon cut(const Polygon& polygon, int axis, double sign, double limit) {
  Polygon kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vector3& from = polygon[i];
    const Vector3& to = polygon[(i + 1) % polygon.size()];
    const double before = sign * (from[axis] - limit);
    const double after = sign * (to[axis] - limit);
    if (before <= 0) kept.push_back(from);
    if (before * after < 0) kept.emplace_back(from + before / (before - after) * (to - from));
  }
  return kept;
}

inline Polygon cut(Polygon polygon, const Eigen::AlignedBox3d& window) {
  for (int axis = 3; axis-- > 0;)
    polygon = cut(cut(polygon, axis, 1, window.max()[axis]), axis, -1, window.min()[axis]);
  return polygon;
}

}  // namespace ompl::bimanual::detail
