#include "ompl_bimanual/validity/equilibrium/QuasiStaticCheck.h"
#include "ompl_bimanual/validity/equilibrium/Efforts.h"
#include "ompl_bimanual/validity/equilibrium/Feet.h"

namespace ompl::bimanual::detail {
namespace {

Vector3 upIn(const Pose& object) { return object.linear().row(2); }

bool isSameDirection(const Vector3& a, const Vector3& b) { return (a - b).squaredNorm() < 1e-16; }

bool sameFoot(const Foot& a, const Foot& b) {
  return a.point == b.point && a.friction == b.friction && isSameDirection(a.sliding, b.sliding);
}

}  // namespace

QuasiStaticCheck::QuasiStaticCheck(const CellModel& cell, const Grasp& first, const Grasp& second, double reserve,
                                   std::optional<int> only)
    : cell_(cell),
      reserve_(reserve),
      only_(only),
      equilibrium_({cell.object.load.com, reserve * cell.object.load.weight, cell.object.load.grippers}, first, second,
                   only) {}

bool QuasiStaticCheck::carries(const Pose& object) {
  if (!isSameDirection(upIn(object), carriedUp_)) {
    carriedUp_ = upIn(object);
    carried_ = equilibrium_.holds(carriedUp_);
  }
  return carried_;
}

bool QuasiStaticCheck::armsBear(const Configuration& state, const Vector3& up, std::span<const Foot> feet,
                                Known& known) {
  if (!cell_.robot.limitsLoad()) return true;
  ArmLimits limits = limitsAt(cell_, state, reserve_ > 1 ? kRestingEffort : (1 + kRestingEffort) / 2, only_);
  if (isSameDirection(up, known.up) && std::ranges::equal(feet, known.feet, sameFoot) &&
      shareOf(limits, known.split) <= 1)
    return true;
  const Vector6 weight = (Vector6() << reserve_ * cell_.object.load.weight * up, Vector3::Zero()).finished();
  if (equilibrium_.surelyBears(weight, 1, limits)) return true;
  equilibrium_.standOn(up, feet);
  Split split;
  if (!(equilibrium_.demand(weight, limits, split, 1).share <= 1)) return false;
  known = {up, {feet.begin(), feet.end()}, split};
  return true;
}

bool QuasiStaticCheck::carries(const Configuration& state) {
  return carries(state.object) && armsBear(state, upIn(state.object), {}, known_[0]);
}

bool QuasiStaticCheck::holds(const Configuration& state) {
  if (carries(state)) return true;
  const Vector3 up = upIn(state.object);
  const std::vector<Foot> feet = feetBetween(cell_, state.object, state.object);
  return !feet.empty() && equilibrium_.holds(up, feet) && armsBear(state, up, feet, known_[1]);
}

bool QuasiStaticCheck::moves(const Configuration& from, const Configuration& to) {
  if (!moves(from.object, to.object)) return false;
  if (!cell_.robot.limitsLoad() || (carries(from) && carries(to))) return true;
  std::vector<Foot> feet = feetBetween(cell_, from.object, to.object);
  const Vector3 up = (upIn(from.object) + upIn(to.object)).normalized();
  const Configuration middle = blend(from, to, 0.5);
  for (int direction = 1; direction <= 2; ++direction) {
    if (feet.empty() || !armsBear(middle, up, feet, known_[direction])) return false;
    for (Foot& foot : feet) foot.sliding = -foot.sliding;
  }
  return true;
}

bool QuasiStaticCheck::moves(const Pose& from, const Pose& to) {
  if (carries(from) && carries(to)) return true;
  std::vector<Foot> feet = feetBetween(cell_, from, to);
  if (feet.empty()) return false;
  const Vector3 up = (upIn(from) + upIn(to)).normalized();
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
