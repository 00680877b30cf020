#pragma once

#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Planners count on the object being this much heavier than the scene says.
constexpr double kWeightReserve = 1.1;

/// Whether one pair of grasps can move the object: carrying it, or dragging or tipping it on a support.
///
/// Remembers its last answers, which a slide asks for again and again; so one thread at a time.
class QuasiStaticCheck {
 public:
  /// With `only`, the other gripper has let go.
  QuasiStaticCheck(const CellModel& cell, const Grasp& first, const Grasp& second, double reserve = kWeightReserve,
                   std::optional<int> only = {});

  // Given only the object's poses, these judge the grippers. Given states, they judge the arms' efforts and payloads
  // too.
  bool carries(const Pose& object);
  bool carries(const Configuration& state);
  /// Standing still, on whatever it touches.
  bool holds(const Configuration& state);
  /// Over a short step, in both directions, so that every transfer can also be run backwards.
  bool moves(const Pose& from, const Pose& to);
  bool moves(const Configuration& from, const Configuration& to);

 private:
  /// A way to bear the weight, which is the first to try in the next state.
  struct Known {
    Vector3 up = Vector3::Zero();
    std::vector<Foot> feet;
    Split split;
  };

  bool armsBear(const Configuration& state, const Vector3& up, std::span<const Foot> feet, Known& known);

  const CellModel& cell_;
  double reserve_;
  std::optional<int> only_;
  Equilibrium equilibrium_;
  Vector3 carriedUp_ = Vector3::Zero();
  bool carried_ = false;
  Vector3 draggedUp_ = Vector3::Zero();
  std::vector<Foot> draggedFeet_;
  std::array<Known, 3> known_;  // carried, dragged, and dragged back
};

}  // namespace ompl::bimanual::detail
