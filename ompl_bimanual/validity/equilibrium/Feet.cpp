#include "ompl_bimanual/validity/equilibrium/Feet.h"

#include <algorithm>
#include "ompl_bimanual/model/object/StableFaces.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {

namespace {

/// The motion of the object over a short step, as its feet feel it.
class FootStep {
 public:
  /// The edge that an object tips over moves a little, since a straight step cuts the corner of its arc. A foot counts
  /// as still if it moves less than `play` of the object's radius for each radian of tilt.
  FootStep(const CellModel& cell, const Pose& from, const Pose& to, double play)
      : from_(from),
        to_(to),
        toObject_(interpolate(from, to, 0.5).linear().transpose()),
        still_(1e-9 + play * cell.object.radius * (from.linear().row(2) - to.linear().row(2)).norm()) {}

  Foot footAt(const Vector3& point, double friction) const {
    const Vector3 slid = (apply(to_, point) - apply(from_, point)).cwiseProduct(Vector3(1, 1, 0));
    return {point, slid.norm() > still_ ? Vector3(toObject_ * slid.normalized()) : Vector3::Zero(), friction};
  }

 private:
  const Pose& from_;
  const Pose& to_;
  Matrix3 toObject_;
  double still_;
};

/// Of many feet, the outermost in each of `most` directions stand for all.
std::vector<Foot> outermost(std::vector<Foot> touching, const Vector3& up, int most) {
  if (std::ssize(touching) <= most) return touching;
  std::vector<Foot> feet;
  const Matrix3 turn = rotationAbout(up, kTurn / most);
  Vector3 outward = Vector3(0.31, 0.53, 0.79).cross(up).normalized();  // favours no edge of a box
  for (int k = 0; k < most; ++k, outward = turn * outward) {
    const Foot& outmost =
        *std::ranges::max_element(touching, {}, [&](const Foot& foot) { return foot.point.dot(outward); });
    if (feet.empty() || feet.back().point != outmost.point) feet.push_back(outmost);
  }
  return feet;
}

}  // namespace

std::vector<Foot> feetBetween(const CellModel& cell, const Pose& from, const Pose& to) {
  constexpr double kRounding = 1e-9;
  const FootStep step(cell, from, to, 0.05);
  std::vector<Foot> touching;
  bool crossesEdge = false;
  const auto keep = [&](const Pose& here, const Pose& there) {
    for (const Resting::Contact& contact : cell.resting.contacts(here, kFootTolerance)) {
      const Vector3 end = apply(there, contact.point);
      if (const Support* support = cell.resting.supportAt(end, kFootTolerance + kRounding, kRounding))
        touching.push_back(step.footAt(contact.point, std::max(support->friction, contact.support->friction)));
      else
        crossesEdge = crossesEdge || std::abs(end.z() - topOf(*contact.support)) <= kFootTolerance;
    }
  };
  keep(from, to);
  // A face that slides out over an edge keeps only what is still on the support at the end.
  if (crossesEdge) keep(to, from);
  return outermost(std::move(touching), from.linear().row(2), Equilibrium::kMostFeet);
}

std::vector<Foot> grantedFeet(const CellModel& cell, const Pose& from, const Pose& to) {
  constexpr double kAskew = 0.5;
  // Enough for the eight edges of a sticking foot to lie outside its cone.
  constexpr double kAroundCone = 1.09;
  const FootStep step(cell, from, to, 0.1);
  std::vector<Foot> touching;
  for (const Resting::Contact& contact : cell.resting.contacts(to, 2 * kRestingTolerance, 2 * kRestingTolerance))
    touching.push_back(step.footAt(contact.point, contact.support->friction));
  const Vector3 up = to.linear().row(2);
  std::vector<Foot> feet;
  for (const Foot& foot : outermost(std::move(touching), up, 2 * Equilibrium::kMostFeet)) {
    if (foot.sliding.isZero())
      feet.push_back({foot.point, foot.sliding, kAroundCone * foot.friction});
    else
      for (const double angle : {-kAskew, 0.0, kAskew})
        feet.push_back({foot.point, rotationAbout(up, angle) * foot.sliding, foot.friction});
  }
  return feet;
}

}  // namespace ompl::bimanual::detail
