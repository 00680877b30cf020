#pragma once

#include <string>

#include "ompl_bimanual/validity/collision/LaneSweep.h"

namespace ompl::bimanual::detail {

/// The checker that planners use. The lanes tier proves nearly all, and FCL judges the pairs of parts that are left.
///
/// A motion is checked continuously. It is cut into stretches, one to a lane, and each body is swept over its stretch.
/// A stretch that is too long to be proved free is cut again.
class FastChecker final : public CollisionChecker {
 public:
  /// `robot`, `object` and `nests` must outlive the checker.
  FastChecker(const RobotBodies& robot, const ObjectBody& object, Fixtures fixtures, double tolerance,
              std::span<const Nest> nests = {});

  bool allAreFree(std::span<const Line> lines, const Scope& scope) const override;
  BatchMask whichAreFree(std::span<const Line> lines, const Scope& scope) const override;

  struct Gap {
    double metres;
    std::string between;
    std::array<Vector3, 2> points{Vector3::Zero(), Vector3::Zero()};  ///< In the world, in the order of `between`.
  };
  /// Lowers `gap` to the least distance between two bodies that must keep the tolerance, and returns the
  /// state that has it, if one does. There are at most kBatchLimit. With `isCarried`, the hands are known to lie on the
  /// object as they did in an earlier call.
  std::optional<int> narrowGap(std::span<const Configuration> states, const std::array<bool, 2>& gripping,
                               bool isCarried, Gap& gap) const;

 private:
  void narrowObjectsGap(const Pose& object, Gap& gap) const;
  void narrowArmsGap(const Configuration& state, const std::array<bool, 2>& gripping, Gap& gap) const;

  /// For a line on the way out of a nest: is the object free on that way? Nothing for any other line.
  std::optional<bool> isFreeOnWay(const Line& line) const;

  CollisionWorld world_;
  std::span<const Nest> nests_;
  /// The object has the same poses on each way out of a nest, so that is checked once.
  std::vector<bool> freeWays_;
};

}  // namespace ompl::bimanual::detail
