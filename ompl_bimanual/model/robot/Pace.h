#pragma once

#include <span>

#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/scene/Configuration.h"

namespace ompl::bimanual::detail {

/// A value for each joint of the first arm, and then of the second.
using BothArms = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, 2 * kMaxJoints, 1>;

inline BothArms joined(const std::array<Joints, 2>& arms) {
  BothArms both(arms[0].size() + arms[1].size());
  std::ranges::copy(arms[1], std::ranges::copy(arms[0], both.begin()).out);
  return both;
}

/// Quick estimates of how long one arm's motions take, by which planners choose between them.
class Pace {
 public:
  explicit Pace(const Arm& arm);

  /// In a straight line, from rest to rest.
  double between(const Joints& from, const Joints& to) const;
  /// In a straight line, at full speed throughout.
  double cruising(const Joints& from, const Joints& to) const {
    return (to - from).cwiseAbs().cwiseProduct(perVelocity_).maxCoeff();
  }
  /// No path from rest to rest is quicker.
  double atLeast(const Joints& from, const Joints& to) const;
  /// The time of a short move of every joint: the unit in which risks and detours are priced.
  double shortMoveSeconds() const { return shortMoveSeconds_; }

  /// Along a path from rest to rest, which slows down in its bends.
  double along(std::span<const Joints> path) const;
  /// The same for two arms on one clock.
  static double along(const std::array<Pace, 2>& paces, std::span<const Configuration> path);

 private:
  Joints perVelocity_;
  Joints perAcceleration_;
  double shortMoveSeconds_;
};

}  // namespace ompl::bimanual::detail
