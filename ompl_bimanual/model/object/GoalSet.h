#pragma once

#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// The poses that meet a goal: one pose or a region, and all that the object's symmetry makes of them.
class GoalSet {
 public:
  /// A region's own `like` is not read.
  GoalSet(Pose like, const std::optional<Region>& region, const std::vector<Symmetry>& symmetry, Vector3 com);

  bool isFinite() const { return !region_ && !roundAxis_; }
  Pose nearestTo(const Pose& pose) const;
  /// All of a finite set. Of another, those nearest to `pose`, and an even spread.
  std::vector<Pose> samples(const Pose& pose) const;

 private:
  /// With `turn` from the finite symmetries.
  Pose nearestWith(const Matrix3& turn, const Pose& pose) const;
  Pose member(const Matrix3& turn, double roll, double theta, const Vector2& over) const;

  Pose like_;
  std::optional<Region> region_;
  Vector3 com_;
  std::vector<Matrix3> turns_{Matrix3::Identity()};
  /// About which any angle will do.
  std::optional<Vector3> roundAxis_;
};

}  // namespace ompl::bimanual::detail
