#include "ompl_bimanual/validity/equilibrium/Equilibrium.h"

#include <algorithm>

#include "ompl_bimanual/model/tools/Tool.h"

namespace ompl::bimanual::detail {
namespace {

/// Torques are divided by this length, to weigh about as much as forces in the program.
constexpr double kTorqueLength = 0.1;

constexpr double kDiagonal = std::numbers::sqrt2 / 2;
constexpr std::array<std::array<double, 2>, 8> kInnerEdges{{{1, 0},
                                                            {-1, 0},
                                                            {0, 1},
                                                            {0, -1},
                                                            {kDiagonal, kDiagonal},
                                                            {kDiagonal, -kDiagonal},
                                                            {-kDiagonal, kDiagonal},
                                                            {-kDiagonal, -kDiagonal}}};

}  // namespace

Equilibrium::Equilibrium(const Load& load, const Grasp& first, const Grasp& second, std::optional<int> only)
    : com_(load.com),
      weight_(load.weight),
      unitForce_(load.grippers[0]->force),
      even_(load.com, load.grippers, first, second),
      hasBoth_(!only) {
  for (int a = 0; a < 2; ++a)
    if (const GripperDescription& gripper = *load.grippers[a]; only.value_or(a) == a)
      for (const auto& [point, newtons, part] :
           Tool::of(gripper).forcesOf(gripper, a == 0 ? first : second, kInnerEdges))
        program_.add(wrenchOf(point, newtons / unitForce_), 2 * a + part);
  fingerWrenches_ = program_.size();
}

Vector6 Equilibrium::wrenchOf(const Vector3& point, const Vector3& force) const {
  Vector6 wrench;
  wrench << force, (point - com_).cross(force) / kTorqueLength;
  return wrench;
}

/// The feet get shares of the weight that vary linearly over the footprint, and whose centre is under the centre of
/// mass. Any shares that are not negative would do, since the grippers get what is left.
Vector6 Equilibrium::leftBy(const Vector3& up, std::span<const Foot> feet) const {
  const auto count = static_cast<double>(feet.size());
  const Matrix3 level = Matrix3::Identity() - up * up.transpose();
  Vector3 middle = Vector3::Zero();
  for (const Foot& foot : feet) middle += foot.point / count;
  Matrix3 spread = up * up.transpose() + 1e-9 * Matrix3::Identity();
  for (const Foot& foot : feet) spread += level * (foot.point - middle) * (level * (foot.point - middle)).transpose();
  const Vector3 slope = spread.inverse() * level * (com_ - middle);
  Vector6 left;
  left << weight_ * up, Vector3::Zero();
  for (const Foot& foot : feet) {
    const Vector3 force =
        weight_ * std::max(0.0, 1 / count + slope.dot(foot.point - middle)) * (up - foot.friction * foot.sliding);
    left.head<3>() -= force;
    left.tail<3>() -= (foot.point - com_).cross(force);
  }
  return left;
}

bool Equilibrium::holds(const Vector3& up, std::span<const Foot> feet) {
  if (surelyBears((Vector6() << weight_ * up, Vector3::Zero()).finished(), 1)) return true;
  if (hasBoth_ && feet.size() >= 3 && even_.bears(leftBy(up, feet), 1)) return true;
  standOn(up, feet);
  return program_.reaches(wrenchOf(com_, weight_ / unitForce_ * up));
}

double shareOf(const ArmLimits& limits, const Split& split) {
  double share = 0;
  for (const ArmLimit& limit : limits) share = std::max(share, limit.shareOf(split));
  return share;
}

Vector6 Equilibrium::scale() const {
  return Vector6(1, 1, 1, 1 / kTorqueLength, 1 / kTorqueLength, 1 / kTorqueLength) / unitForce_;
}

bool Equilibrium::surelyBears(const Vector6& wrench, double share, const ArmLimits& limits) const {
  return surelyBears(wrench, share) && (limits.empty() || shareOf(limits, even_.split(wrench, share)) <= share);
}

Demand Equilibrium::demand(const Vector6& wrench) {
  const Demand scaled = program_.demand(scale().cwiseProduct(wrench));
  return {scaled.share, scale().cwiseProduct(scaled.facet)};
}

// Few limits ever bind, so each is added only once a solution passes it.
Demand Equilibrium::demand(const Vector6& wrench, ArmLimits& limits, Split& split, double enough) {
  const Vector6 target = scale().cwiseProduct(wrench);
  boost::container::static_vector<ArmLimit*, kMostBindingLimits> binding;
  for (ArmLimit& limit : limits) limit.price = 0;
  Demand found = program_.demand(target, enough);
  while (std::isfinite(found.share) && found.share <= enough) {
    split = binding.empty() ? program_.split(target) : limited_->split(target);
    for (Vector6& own : split) own = own.cwiseQuotient(scale());
    const auto worst =
        std::ranges::max_element(limits, {}, [&](const ArmLimit& limit) { return limit.shareOf(split); });
    if (worst == limits.end() ||
        worst->shareOf(split) <= std::max(found.share + 1e-4, std::isfinite(enough) ? enough : 0))
      break;
    if (worst->room <= 0 || binding.size() == decltype(binding)::static_capacity) {
      worst->price = 1;
      return {worst->shareOf(split), scale().cwiseProduct(found.facet)};
    }
    if (!limited_) limited_ = std::make_unique<LimitedWrenchProgram>();
    if (binding.empty()) limited_->assign(program_);
    limited_->limit(static_cast<int>(binding.size()), worst->isShared ? std::nullopt : std::optional(worst->arm),
                    worst->row.cwiseQuotient(scale()) / worst->room);
    binding.push_back(&*worst);
    found = limited_->demand(target, enough);
    for (int i = 0; i < std::ssize(binding); ++i) binding[i]->price = limited_->priceOf(i);
  }
  return {found.share, scale().cwiseProduct(found.facet)};
}

void Equilibrium::standOn(const Vector3& up, std::span<const Foot> feet) {
  program_.truncate(fingerWrenches_);
  for (const Foot& foot : feet) {
    if (!foot.sliding.isZero()) {
      program_.add(wrenchOf(foot.point, up - foot.friction * foot.sliding), WrenchProgram::kUnlimited);
      continue;
    }
    const Vector3 side = up.unitOrthogonal();
    for (const auto& [x, y] : kInnerEdges)
      program_.add(wrenchOf(foot.point, up + foot.friction * (x * side + y * up.cross(side))),
                   WrenchProgram::kUnlimited);
  }
}

bool mayCarry(const Load& load, const Grasp& first, const Grasp& second, std::span<const Vector3> ups) {
  const Vector3 through = first.middle();
  const Vector3 axis = (second.middle() - through).normalized();
  const Vector3 lever = load.weight * axis.cross(load.com - through);
  double needed = 0;
  for (const Vector3& up : ups) needed = std::max(needed, std::abs(lever.dot(up)));
  const auto mostOf = [&](const GripperDescription& gripper, const Grasp& grasp) {
    return Tool::of(gripper).mostTorque(gripper, grasp, through, axis);
  };
  return needed <= mostOf(*load.grippers[0], first) + mostOf(*load.grippers[1], second);
}

}  // namespace ompl::bimanual::detail
