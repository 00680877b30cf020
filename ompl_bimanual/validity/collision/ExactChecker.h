#pragma once

#include <memory>

#include "ompl_bimanual/scene/Scene.h"
#include "ompl_bimanual/validity/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

/// FCL alone, behind a broad phase of bounding boxes: the paper's way, and the oracle for the fast checker.
class ExactChecker final : public CollisionChecker {
 public:
  /// `scene` must outlive the checker.
  explicit ExactChecker(const Scene& scene);
  ~ExactChecker() override;

  /// A line is checked at stepsBetween() evenly spaced states after its first.
  bool allAreFree(std::span<const Line> lines, const Scope& scope) const override;
  BatchMask whichAreFree(std::span<const Line> lines, const Scope& scope) const override;

  /// Names two things that collide, such as "left/J4 hits table"; empty if none do.
  std::string collision(const Configuration& state, const Scope& scope = {}) const;
  /// Do both of this arm's fingers touch the object, within their play?
  bool pinches(const Configuration& state, int arm) const;
  /// The grippers that hold, open or close on a line of a transit.
  std::array<bool, 2> gripping(const Configuration& from, const Configuration& to) const;
  /// Enough steps that no joint turns by more than 0.004 rad in one.
  int stepsBetween(const Configuration& from, const Configuration& to) const;

 private:
  class World;

  bool lineIsFree(const Line& line, const Scope& scope) const;

  const Scene& scene_;
  std::unique_ptr<const World> world_;
};

}  // namespace ompl::bimanual::detail
