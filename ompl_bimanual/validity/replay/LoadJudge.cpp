#include "ompl_bimanual/validity/replay/LoadJudge.h"

#include <fmt/format.h>
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/validity/equilibrium/Efforts.h"
#include "ompl_bimanual/validity/equilibrium/Feet.h"

namespace ompl::bimanual::detail {

namespace {

constexpr double kRoundedShare = 1.02;

}  // namespace

std::string LoadJudge::grasp(const Configuration& state, std::optional<int> only) {
  only_ = only;
  equilibrium_.reset();
  std::array<Grasp, 2> grasps;
  for (int a = 0; a < 2; ++a) {
    if (only.value_or(a) != a) continue;
    const Gripper& gripper = cell_.grasping.gripper(a);
    const auto grasp =
        gripper.pressing(relative(state.object, cell_.arm(a).toolPose(state.arms[a])), state.grippers[a]);
    if (!grasp) return cell_.arm(a).name + " touches the object, but not with its pads";
    if (gripper.touchesForbidden(*grasp, 0)) return cell_.arm(a).name + " holds the object where `no_touch` forbids it";
    grasps[a] = *grasp;
  }
  equilibrium_.emplace(cell_.object.load, grasps[only.value_or(0)], grasps[only.value_or(1)], only);
  return {};
}

LoadJudge::Burden LoadJudge::burdenAt(const Waypoint& waypoint) {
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
  const Matrix3 toObject = state.object.linear().transpose();
  // Each arm strays a little from its grasp, so the centre of mass takes the mean of their accelerations.
  Vector3 push = Vector3::Zero();
  for (int a = 0; a < 2; ++a) {
    const FlangeMotion& own = flanges[only_.value_or(a)];
    const Vector3 lever = apply(state.object, cell_.object.load.com) - own.pose.translation();
    push += (own.acceleration + own.spinUp.cross(lever) + own.spin.cross(own.spin.cross(lever))) / 2;
  }
  burden.wrench << cell_.scene.object.mass * toObject * push, Vector3::Zero();
  const FlangeMotion& flange = flanges[only_.value_or(0)];
  if (equilibrium_ && !(flange.spin.isZero(0) && flange.spinUp.isZero(0))) {
    if (!inertia_) inertia_ = inertiaOf(cell_.scene.object, cell_.object.load.com);
    const Vector3 spin = toObject * flange.spin;
    burden.wrench.tail<3>() = *inertia_ * toObject * flange.spinUp + spin.cross(*inertia_ * spin);
  }
  return burden;
}

bool LoadJudge::grippersBear(const Pose& before, const Pose& object, const Vector6& wrench, double share) {
  if (equilibrium_->surelyBears(wrench, share)) return true;
  equilibrium_->standOn(object.linear().row(2), grantedFeet(cell_, before, object));
  return equilibrium_->demand(wrench).share <= share;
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
  const Vector6 weight =
      (Vector6() << cell_.object.load.weight * state.object.linear().row(2).transpose(), Vector3::Zero()).finished();
  if (equilibrium_ && !grippersBear(before, state.object, weight, kRoundedShare)) {
    if (only_) return cell_.arm(*only_).name + " cannot keep the object still alone";
    return grantedFeet(cell_, before, state.object).empty() ? "the grippers cannot carry the object"
                                                            : "the grippers cannot drag or tip the object";
  }
  return cell_.robot.limitsLoad() ? armsFault(before, state, burdenAt({0, state})) : "";
}

std::string LoadJudge::movingFault(const Pose& before, const Waypoint& waypoint) {
  if (!equilibrium_ && !cell_.robot.limitsLoad()) return {};
  const Burden burden = burdenAt(waypoint);
  if (equilibrium_ && !grippersBear(before, waypoint.configuration.object, burden.wrench, kRoundedShare))
    return "the grippers cannot hold the object through this acceleration";
  return cell_.robot.limitsLoad() ? armsFault(before, waypoint.configuration, burden) : "";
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
