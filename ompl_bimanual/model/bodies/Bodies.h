#pragma once

#include <optional>
#include "ompl_bimanual/base/geometry/Hull.h"
#include "ompl_bimanual/model/bodies/ArmBodies.h"

namespace ompl::bimanual::detail {

/// The collision geometry of both arms.
class RobotBodies {
 public:
  /// The arms must outlive this.
  explicit RobotBodies(const Arms& arms);

  const ArmBodies& operator[](int arm) const { return arms_[arm]; }

  /// Which links of the first arm must keep off which of the second. Null if all must.
  const PairTable* pairsBetweenArms() const { return betweenArms_ ? &*betweenArms_ : nullptr; }

 private:
  TreeStore store_;
  std::array<ArmBodies, 2> arms_;
  std::optional<PairTable> betweenArms_;
};

/// The collision geometry of the object.
struct ObjectBody {
  /// `convex` is the hull of the shapes, and must outlive this.
  ObjectBody(const std::vector<Shape>& shapes, const Hull& convex);

  const Hull& hull;
  const BoxTree tree;
  const Assembly assembly;
  const double radius;  ///< About the object's origin.
  LaneBody lanes;
  std::vector<std::array<float, 3>> hullCorners;
};

}  // namespace ompl::bimanual::detail
