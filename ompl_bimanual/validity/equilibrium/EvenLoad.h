#pragma once

#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/model/tools/Grasp.h"
#include "ompl_bimanual/robot/ArmDescription.h"

namespace ompl::bimanual::detail {

/// One simple way for two grippers to share a wrench, which shows most wrenches to be bearable with no linear program.
///
/// With G the map from the forces at the 16 corners to their wrench, f = G⁺ w + p₀ s₀ + p₁ s₁ exerts w: the first part
/// spreads it by least squares, and each s is one gripper's squeeze, projected so that G s = 0. The squeezes take what
/// force the fingers have left. If every corner is then inside its friction cone, f is a solution.
class EvenLoad {
 public:
  EvenLoad(const Vector3& com, const std::array<const GripperDescription*, 2>& grippers, const Grasp& first,
           const Grasp& second);

  /// `true` proves that a force and a torque about `com` take at most `share` of the fingers' force.
  bool bears(const Vector6& wrench, double share) const;
  /// What each gripper then exerts.
  std::array<Vector6, 2> split(const Vector6& wrench, double share) const;

 private:
  /// For each corner its push, then for each its friction along the pad's x, and then along its z.
  using Forces = Eigen::Matrix<double, 48, 1>;

  Forces forcesFor(const Vector6& wrench, double share) const;

  Eigen::Matrix<double, 48, 6> wrenches_;
  Eigen::Matrix<double, 48, 6> spread_;
  std::array<Forces, 2> squeezes_;
  std::array<const GripperDescription*, 2> grippers_;
  bool isExact_ = false;
};

}  // namespace ompl::bimanual::detail
