#pragma once

#include <vector>

#include "ompl_bimanual/base/geometry/PoseMath.h"

namespace ompl::bimanual::detail {

struct Hull {
  struct Face {
    Vector3 normal;  ///< Outward, of unit length.
    double offset;   ///< `normal.dot(p) == offset` on the face.
    double area;
    std::vector<int> vertices;
  };

  std::vector<Vector3> vertices;
  std::vector<Face> faces;

  /// The z of the lowest point when the hull stands at `pose`.
  double lowest(const Pose& pose) const;
  double radiusAbout(const Vector3& center) const;
};

/// Throws InputError if the points lie in one plane.
Hull convexHull(std::vector<Vector3> points);

/// The corners of the points' convex hull, anticlockwise.
std::vector<Vector2> convexPolygon(std::vector<Vector2> points);

/// How far `point` is inside the nearest edge's line; negative outside, or if the polygon has no area.
double depthInside(const std::vector<Vector2>& polygon, const Vector2& point);

}  // namespace ompl::bimanual::detail
