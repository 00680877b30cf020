#include "ompl_bimanual/validity/replay/LoadJudge.h"

#include <fmt/format.h>
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/validity/equilibrium/Efforts.h"
#include "ompl_bimanual/validity/equilibrium/Feet.h"

namespace ompl::bimanual::detail {

namespace {

constexpr double kRoundedShare = 1.02;

Grasp wholePadGrasp(const Arm& arm, const Configuration& state, int index) {
  Grasp grasp{relative(state.object, arm.toolPose(state.arms[index])), state.grippers[index], 0, {}};
  const Bounds pads{grasp.tool, Vector3(arm.gripper.pad[0], arm.gap(grasp.grip), arm.gripper.pad[1]) / 2};
  grasp.contacts = {{{pads.corner(0), pads.corner(1), pads.corner(4), pads.corner(5)},
                     {pads.corner(2), pads.corner(3), pads.corner(6), pads.corner(7)}}};
  return grasp;
}

}  // namespace

void LoadJudge::grasp(const Configuration& state, std::optional<int> only) {
  only_ = only;
  equilibrium_.emplace(cell_.object.load, wholePadGrasp(cell_.arm(0), state, 0), wholePadGrasp(cell_.arm(1), state, 1),
                       Equilibrium::Cone::Outer, only);
  if (cell_.robot.limitsLoad() && inertia_.isZero(0)) inertia_ = inertiaOf(cell_.scene.object, cell_.object.load.com);
}

LoadJudge::Burden LoadJudge::burdenAt(const Waypoint& waypoint) const {
  const Configuration& state = waypoint.configuration;
  Burden burden;
  std::array<FlangeMotion, 2> flanges;
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell_.arm(a);
    const auto given = [&](const Joints& rates) {
      return rates.size() == arm.size() ? rates : Joints(Joints::Zero(arm.size()));
    };
    burden.own[a] = inverseDynamics(arm, state.arms[a], given(waypoint.velocities[a]), given(waypoint.accelerations[a]),
                                    kGravity, &flanges[a]);
  }
  burden.own = withSharedSummed(cell_.arm(0), burden.own);
  const FlangeMotion& flange = flanges[only_.value_or(0)];
  const Matrix3 toObject = state.object.linear().transpose();
  const Vector3 lever = apply(state.object, cell_.object.load.com) - flange.pose.translation();
  const Vector3 push = flange.acceleration + flange.spinUp.cross(lever) + flange.spin.cross(flange.spin.cross(lever));
  const Vector3 spin = toObject * flange.spin;
  burden.wrench << cell_.scene.object.mass * toObject * push,
      inertia_ * toObject * flange.spinUp + spin.cross(inertia_ * spin);
  return burden;
}

std::string LoadJudge::armsFault(const Pose& before, const Configuration& state, const Burden& burden) {
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell_.arm(a);
    for (int j = 0; j < arm.size() && (!equilibrium_ || only_.value_or(a) != a); ++j)
      if (std::abs(burden.own[a][j]) > kRoundedShare * arm.joints[j].effort)
        return fmt::format("{}/{} needs an effort of {:.4g}, past its limit of {:.4g}", arm.name, arm.joints[j].name,
                           std::abs(burden.own[a][j]), arm.joints[j].effort);
  }
  if (!equilibrium_) return {};
  ArmLimits limits = limitsAt(cell_, state, burden.own, kRoundedShare, only_);
  // A payload is a weight: its maker has allowed for the inertia.
  const Vector3 up = state.object.linear().row(2);
  const double inertial = std::abs(burden.wrench.head<3>().dot(up) - cell_.object.load.weight);
  for (ArmLimit& limit : limits)
    if (limit.joint == ArmLimit::kPayload) limit.room += inertial;
  if (equilibrium_->surelyBears(burden.wrench, 1, limits)) return {};
  equilibrium_->standOn(up, grantedFeet(cell_, before, state.object));
  Split split;
  if (equilibrium_->demand(burden.wrench, limits, split, kRoundedShare).share <= kRoundedShare ||
      std::ranges::none_of(limits, [](const ArmLimit& limit) { return limit.price > 0; }))
    return {};
  return "the object is too heavy for " + bindingLimit(cell_.robot, limits);
}

std::string LoadJudge::restingFault(const Pose& before, const Configuration& state) {
  if (const Vector3 up = state.object.linear().row(2); equilibrium_ && !equilibrium_->holds(up)) {
    const std::vector<Foot> feet = grantedFeet(cell_, before, state.object);
    if (only_ && (feet.empty() || !equilibrium_->holds(up, feet)))
      return cell_.arm(*only_).name + " cannot keep the object still alone";
    if (feet.empty()) return "the grippers cannot carry the object";
    if (!equilibrium_->holds(up, feet)) return "the grippers cannot drag or tip the object";
  }
  return cell_.robot.limitsLoad() ? armsFault(before, state, burdenAt({0, state})) : "";
}

std::string LoadJudge::movingFault(const Pose& before, const Waypoint& waypoint) {
  return cell_.robot.limitsLoad() ? armsFault(before, waypoint.configuration, burdenAt(waypoint)) : "";
}

std::array<Joints, 2> LoadJudge::effortsAt(const Pose& before, const Waypoint& waypoint) {
  const Configuration& state = waypoint.configuration;
  auto [efforts, wrench] = burdenAt(waypoint);
  if (!equilibrium_) return efforts;
  ArmLimits limits = limitsAt(cell_, state, efforts, 1, only_);
  equilibrium_->standOn(state.object.linear().row(2), grantedFeet(cell_, before, state.object));
  Split split{wrench / 2, wrench / 2};
  equilibrium_->demand(wrench, limits, split);
  const auto loadOn = [&](int a) -> Joints { return leversAt(cell_, a, state).transpose().lazyProduct(split[a]); };
  const std::array loads = withSharedSummed(cell_.arm(0), {loadOn(0), loadOn(1)});
  return {efforts[0] + loads[0], efforts[1] + loads[1]};
}

}  // namespace ompl::bimanual::detail
