#pragma once

#include <optional>
#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Judges whether the grippers and the arms bear what a plan asks of them. The pads press where they
/// meet the object, as the planner has it. It asks for none of the planner's reserve, and grants the supports all that
/// they might do.
class LoadJudge {
 public:
  explicit LoadJudge(const CellModel& cell) : cell_(cell) {}

  /// With `only`, the other gripper has let go. Returns a fault if a tool does not press on the object where it may.
  std::string grasp(const Configuration& state, std::optional<int> only = {});
  void letGo() { equilibrium_.reset(); }

  /// Of the weights alone, as the object arrives from `before`. Empty if there is none.
  std::string restingFault(const Pose& before, const Configuration& state);
  /// With the inertia of the object and the arms, at the waypoint's velocities and accelerations.
  std::string movingFault(const Pose& before, const Waypoint& waypoint);
  /// Each joint's effort there, if the load is shared so as to leave the most reserve.
  std::array<Joints, 2> effortsAt(const Pose& before, const Waypoint& waypoint);

 private:
  struct Burden {
    std::array<Joints, 2> own;  ///< What moving themselves takes of the arms.
    Vector6 wrench;             ///< And what the object needs.
  };

  Burden burdenAt(const Waypoint& waypoint);
  bool grippersBear(const Pose& before, const Pose& object, const Vector6& wrench, double share);
  std::string armsFault(const Pose& before, const Configuration& state, const Burden& burden);

  const CellModel& cell_;
  std::optional<int> only_;
  std::optional<Equilibrium> equilibrium_;
  std::optional<Matrix3> inertia_;  ///< Dear for a mesh, so it is found only once the object turns.
};

}  // namespace ompl::bimanual::detail
