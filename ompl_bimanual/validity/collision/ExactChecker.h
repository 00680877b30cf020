#pragma once

#include <memory>

#include <map>
#include "ompl_bimanual/scene/Scene.h"
#include "ompl_bimanual/validity/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

/// Pairs of bodies that do not touch, but are nearer than they should be: what to say of each, and its gap.
using NearPairs = std::map<std::string, double>;

/// FCL alone, behind a broad phase of bounding boxes: the paper's way, and the oracle for the fast checker.
class ExactChecker final : public CollisionChecker {
 public:
  /// `scene` must outlive the checker.
  explicit ExactChecker(const Scene& scene);
  ~ExactChecker() override;

  /// A line is checked at stepsBetween() evenly spaced states after its first.
  bool allAreFree(std::span<const Line> lines, const Scope& scope) const override;
  BatchMask whichAreFree(std::span<const Line> lines, const Scope& scope) const override;

  /// Names two things that collide, such as "left/J4 hits table"; empty if none do. With `near`, pairs that are only
  /// too near go there, and do not count.
  std::string collision(const Configuration& state, const Scope& scope = {}, NearPairs* near = nullptr) const;

  /// The same for a state on the way from one with the `excused` pairs. Each may stay too near if it comes no nearer,
  /// and is taken off the list once it has its gap.
  std::string collisionExcusing(const Configuration& state, const Scope& scope, NearPairs& excused) const;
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
