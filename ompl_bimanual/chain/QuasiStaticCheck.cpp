#include "ompl_bimanual/chain/QuasiStaticCheck.h"
#include "ompl_bimanual/chain/Feet.h"

namespace ompl::bimanual::detail {
namespace {

Vector3 upIn(const Pose& object) { return object.linear().row(2); }

bool isSameDirection(const Vector3& a, const Vector3& b) { return (a - b).squaredNorm() < 1e-16; }

}  // namespace

QuasiStaticCheck::QuasiStaticCheck(const CellModel& cell, const Grasp& first, const Grasp& second, double reserve)
    : cell_(cell), equilibrium_({cell.load.com, reserve * cell.load.weight, cell.load.grippers}, first, second) {}

bool QuasiStaticCheck::carries(const Pose& object) {
  if (!isSameDirection(upIn(object), carriedUp_)) {
    carriedUp_ = upIn(object);
    carried_ = equilibrium_.holds(carriedUp_);
  }
  return carried_;
}

bool QuasiStaticCheck::holds(const Pose& object) {
  if (carries(object)) return true;
  const std::vector<Foot> feet = feetBetween(cell_, object, object);
  return !feet.empty() && equilibrium_.holds(upIn(object), feet);
}

bool QuasiStaticCheck::moves(const Pose& from, const Pose& to) {
  if (carries(from) && carries(to)) return true;
  std::vector<Foot> feet = feetBetween(cell_, from, to);
  if (feet.empty()) return false;
  const Vector3 up = (upIn(from) + upIn(to)).normalized();
  const auto sameFoot = [](const Foot& a, const Foot& b) {
    return a.point == b.point && a.friction == b.friction && isSameDirection(a.sliding, b.sliding);
  };
  if (isSameDirection(up, draggedUp_) && std::ranges::equal(feet, draggedFeet_, sameFoot)) return true;
  for (int direction = 0; direction < 2; ++direction) {
    if (!equilibrium_.holds(up, feet)) return false;
    for (Foot& foot : feet) foot.sliding = -foot.sliding;
  }
  draggedUp_ = up;
  draggedFeet_ = std::move(feet);
  return true;
}

}  // namespace ompl::bimanual::detail
