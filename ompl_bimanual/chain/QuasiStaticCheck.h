#pragma once

#include "ompl_bimanual/cell/CellModel.h"

namespace ompl::bimanual::detail {

/// Planners count on the object being this much heavier than the scene says.
constexpr double kWeightReserve = 1.1;

/// Whether one pair of grasps can move the object: carrying it, or dragging or tipping it on a support.
///
/// Remembers its last answers, which a slide asks for again and again; so one thread at a time.
class QuasiStaticCheck {
 public:
  QuasiStaticCheck(const CellModel& cell, const Grasp& first, const Grasp& second, double reserve = kWeightReserve);

  bool carries(const Pose& object);
  /// Standing still, on whatever it touches.
  bool holds(const Pose& object);
  /// Over a short step, in both directions, so that every transfer can also be run backwards.
  bool moves(const Pose& from, const Pose& to);

 private:
  const CellModel& cell_;
  Equilibrium equilibrium_;
  Vector3 carriedUp_ = Vector3::Zero();
  bool carried_ = false;
  Vector3 draggedUp_ = Vector3::Zero();
  std::vector<Foot> draggedFeet_;
};

}  // namespace ompl::bimanual::detail
