#include "ompl_bimanual/chain/QuasiStaticCheck.h"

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

std::vector<Foot> feetBetween(const CellModel& cell, const Pose& from, const Pose& to) {
  // The edge that an object tips over moves a little, since a straight step cuts the corner of its arc.
  const double still = 1e-9 + 0.05 * cell.objectRadius * (upIn(from) - upIn(to)).norm();
  const Matrix3 toObject = interpolate(from, to, 0.5).linear().transpose();
  std::vector<Foot> touching;
  for (const Resting::Contact& contact : cell.resting.contacts(from, kFootTolerance)) {
    const Vector3 end = apply(to, contact.point);
    const Support* support = cell.resting.supportAt(end, kFootTolerance);
    if (support == nullptr) continue;
    const Vector3 slid = (end - apply(from, contact.point)).cwiseProduct(Vector3(1, 1, 0));
    touching.push_back({contact.point, slid.norm() > still ? Vector3(toObject * slid.normalized()) : Vector3::Zero(),
                        std::max(support->friction, contact.support->friction)});
  }
  if (touching.size() <= Equilibrium::kMostFeet) return touching;
  // Of many feet, the outermost in each of a few directions stand for all.
  std::vector<Foot> feet;
  const Vector3 up = upIn(from);
  const Vector3 skew = Vector3(0.31, 0.53, 0.79).cross(up).normalized();  // favours no edge of a box
  const Matrix3 turn = rotationAbout(up, kTurn / Equilibrium::kMostFeet);
  Vector3 outward = skew;
  for (int k = 0; k < Equilibrium::kMostFeet; ++k, outward = turn * outward) {
    const Foot& outmost =
        *std::ranges::max_element(touching, {}, [&](const Foot& foot) { return foot.point.dot(outward); });
    if (feet.empty() || feet.back().point != outmost.point) feet.push_back(outmost);
  }
  return feet;
}

}  // namespace ompl::bimanual::detail
