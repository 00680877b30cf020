#pragma once

#include <optional>
#include <string>

#include "ompl_bimanual/collision/CollisionChecker.h"
#include "ompl_bimanual/collision/Fixtures.h"

namespace ompl::bimanual::detail {

/// The two-tier checker: box trees clear most pairs in vector registers, and FCL judges the pieces that remain.
///
/// A motion is checked continuously. Each pair of bodies must be farther apart, in the middle of an interval, than
/// its points can travel within the interval; pairs that are not are tried again on each half. An interval may span
/// many lines of a path, so that most pairs are cleared once for all of them.
class FastChecker final : public CollisionChecker {
 public:
  /// `robot` and `object` must outlive the checker.
  FastChecker(const RobotBodies& robot, const ObjectBody& object, Fixtures fixtures, double tolerance)
      : arms_(robot), object_(object), fixtures_(std::move(fixtures)), tolerance_(tolerance) {}

  bool isFree(const Configuration& state, const Scope& scope) const override;
  std::optional<int> collidingFrame(const Configuration& state, const Scope& scope) const override;
  bool isFree(const Configuration& from, const Configuration& to, const Scope& scope) const override;
  bool isFreePath(std::span<const Configuration> path, const Scope& scope) const override;

  struct Gap {
    double metres;
    std::string between;
  };
  /// Lowers `gap` to the least distance, by FCL, between two bodies that must keep the tolerance. With
  /// `isCarried`, the hands are known to lie on the object as they did in an earlier call.
  void narrowGap(const Configuration& state, const std::array<bool, 2>& gripping, bool isCarried, Gap& gap) const;

 private:
  class Sweep;

  /// The first waypoints that one sweep can take together: at least a line.
  std::span<const Configuration> evenStart(std::span<const Configuration> path) const;

  const RobotBodies& arms_;
  const ObjectBody& object_;
  Fixtures fixtures_;
  double tolerance_;
};

}  // namespace ompl::bimanual::detail
