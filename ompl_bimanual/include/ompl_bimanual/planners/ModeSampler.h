#pragma once

#include <span>

#include "ompl_bimanual/cell/Cell.h"

namespace ompl::bimanual {

/// Draws placements, grasps and holds: the modes that a multi-modal planner of your own switches between.
///
/// CCPlanner then gives a transfer on the holds, and InPlacementPlanner a transit between two states that have the
/// object at one placement. Use a sampler from one thread at a time. The same seed gives the same draws.
class ModeSampler {
 public:
  /// One gripper on the object.
  struct Grasp {
    Pose tool;        ///< In the object's frame.
    double grip = 0;  ///< The value of the gripper's joint.
  };

  /// The cell finds its grasps now, unless it has already.
  ModeSampler(CellPtr cell, std::uint32_t seed);
  ModeSampler(ModeSampler&&) noexcept;
  ModeSampler& operator=(ModeSampler&&) noexcept;
  ~ModeSampler();

  /// One draw, uniform over the classes, the heights and what both arms may reach; or only over the class and the
  /// height of `like`. Nothing if the object would not be stable there, or would collide.
  std::optional<Pose> placement(const std::optional<Pose>& like = {});
  /// For arm 0 or 1. Nothing if it has none.
  std::optional<Grasp> grasp(int arm);
  /// A feasible state with both grippers on the object at the first pose. Its grasps and branches also work at the
  /// other poses, and the arms can let go at all of them. Each arm gets `draws` tries.
  std::optional<Configuration> holds(std::span<const Pose> poses, unsigned draws = 300);

  /// Is the object stable there, on a support?
  bool isPlacement(const Pose& pose) const;
  /// Are the two on one class and height, so that a slide may join them?
  static bool onOneLevel(const Pose& a, const Pose& b);
  /// Radians of the object, with an arm's reach of translation counting as two.
  double distance(const Pose& a, const Pose& b) const;
  /// The centre of mass moves straight, and the object turns steadily.
  Pose interpolate(const Pose& from, const Pose& to, double share) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ompl::bimanual
