#pragma once

#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

struct MovingArm {
  Joints position;
  Joints velocity;
};

/// The quickest way for an arm from one position and velocity to another, obstacles aside.
///
/// In a given time, a joint gets farthest on the trapezoid U(t) = min(v, v0 + a t, v1 + a (T - t)), and least far on
/// its mirror image L(t). The limits are convex, so any mix of the two keeps them, and one mix covers the distance.
class Ramp {
 public:
  Ramp(const Arm& arm, const MovingArm& from, const MovingArm& to);

  double seconds() const { return seconds_; }
  MovingArm at(double time) const;

 private:
  /// Sets the mixes, if every joint can make it in `seconds_`.
  bool fits();

  const Arm* arm_;
  MovingArm from_;
  MovingArm to_;
  double seconds_ = 0;
  Joints mixes_;  // the share of U
};

}  // namespace ompl::bimanual::detail
