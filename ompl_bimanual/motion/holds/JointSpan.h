#pragma once

#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// The range that each joint covers in some motion.
struct JointSpan {
  explicit JointSpan(const Joints& q) : low(q), high(q) {}
  void include(const Joints& q) {
    low = low.cwiseMin(q);
    high = high.cwiseMax(q);
  }

  /// The whole turns that bring the span inside the limits and are nearest to `wanted`, if there are any.
  std::optional<Joints> turnsToFit(const Arm& arm, const Joints& wanted) const;

  Joints low;
  Joints high;
};

/// Do some whole turns bring the ranges from `low` to `high` inside the limits?
bool fitsLimits(const Arm& arm, const Joints& low, const Joints& high);

}  // namespace ompl::bimanual::detail
