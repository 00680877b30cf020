#pragma once

#include "ompl_bimanual/base/geometry/Polygon.h"
#include "ompl_bimanual/model/bodies/BoxTree.h"

namespace ompl::bimanual::detail {

/// The object's surface, as a gripper feels its way over it.
class Material {
 public:
  explicit Material(const std::shared_ptr<const Mesh>& surface);

  const Mesh& surface() const { return *surface_; }

  /// The corners of the surface once it is cut to `window`; both are in `frame`.
  std::vector<Vector3> within(const Pose& frame, const Eigen::AlignedBox3d& window) const;

  /// The same as polygons.
  std::vector<Polygon> piecesWithin(const Pose& frame, const Eigen::AlignedBox3d& window) const;
  /// Of that cut surface, seen along z.
  double areaWithin(const Pose& frame, const Eigen::AlignedBox3d& window) const;

  struct Crossing {
    double distance;  ///< Negative behind that point.
    Vector3 normal;
  };
  /// Where a line meets the surface within `range` of `through`, in both directions.
  std::vector<Crossing> crossings(const Vector3& through, const Vector3& direction, double range) const;

 private:
  template <typename Visit>
  void forPiecesWithin(const Pose& frame, const Eigen::AlignedBox3d& window, Visit visit) const;

  std::shared_ptr<const Mesh> surface_;
  BoxTree tree_;
};

}  // namespace ompl::bimanual::detail
