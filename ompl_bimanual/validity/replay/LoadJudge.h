#pragma once

#include <optional>
#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Judges whether the grippers and the arms bear what a plan asks of them. It grants whole pads, friction pyramids
/// around the cones and any share of the load, so it faults only what no model of the contact could do.
class LoadJudge {
 public:
  explicit LoadJudge(const CellModel& cell) : cell_(cell) {}

  /// With `only`, the other gripper has let go.
  void grasp(const Configuration& state, std::optional<int> only = {});
  void letGo() { equilibrium_.reset(); }

  /// Of the weights alone, as the object arrives from `before`. Empty if there is none.
  std::string restingFault(const Pose& before, const Configuration& state);
  /// Of the arms' limits with all inertia, if the waypoint has velocities and accelerations.
  std::string movingFault(const Pose& before, const Waypoint& waypoint);
  /// Each joint's effort there, if the load is shared so as to leave the most reserve.
  std::array<Joints, 2> effortsAt(const Pose& before, const Waypoint& waypoint);

 private:
  struct Burden {
    std::array<Joints, 2> own;  ///< What moving themselves takes of the arms.
    Vector6 wrench;             ///< And what the object needs.
  };

  Burden burdenAt(const Waypoint& waypoint) const;
  std::string armsFault(const Pose& before, const Configuration& state, const Burden& burden);

  const CellModel& cell_;
  std::optional<int> only_;
  std::optional<Equilibrium> equilibrium_;
  Matrix3 inertia_ = Matrix3::Zero();
};

}  // namespace ompl::bimanual::detail
