#pragma once

#include <array>

#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/robot/Joints.h"

namespace ompl::bimanual::detail {

struct Arm;

/// A UR's controller makes a protective stop (C403A0) where a finger could be clamped between its flange and its
/// forearm: if a ball at the flange comes within 28 mm of a cylinder along the forearm. Both have a radius of 37.5 mm.
struct ClampGuard {
  static constexpr double kLeastGap = 0.028;

  /// Between the ball and the cylinder.
  double gapAt(const Arm& arm, const Joints& q) const;

  /// `true` proves that the gap is kept, with some to spare, along the straight line in joint space.
  bool isKept(const Arm& arm, const Joints& from, const Joints& to) const;

  int forearm = 0;              ///< Its frame. The wrist's three follow it.
  std::array<Vector3, 2> axis;  ///< The ends of the cylinder, in that frame.
  Vector3 flange;               ///< In the frame of the wrist's second joint, since the third turns about it.
};

}  // namespace ompl::bimanual::detail
