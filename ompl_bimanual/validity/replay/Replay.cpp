#include "ompl_bimanual/validity/replay/Replay.h"

#include <fmt/format.h>

namespace ompl::bimanual::detail {
namespace {

constexpr double kRounding = 1e-6;

}  // namespace

bool Replay::rests(const Pose& object) const {
  return nestAt(cell_.scene.nests, object, kStraight) != nullptr ||
         cell_.resting.margin(object, kRestingTolerance, kRestingTolerance) > 0;
}

std::string Replay::begin(Segment::Kind kind, int holding) {
  const bool isTransfer = kind == Segment::Kind::Transfer;
  if (isTransfer && tools_) return {};
  anchor_ = last_;
  tools_.reset();
  loads_.letGo();
  holding_.reset();
  if (kind == Segment::Kind::Regrasp) {
    if (!cell_.scene.settings.oneArmRegrasp) return "it is a regrasp, and the scene does not set `one_arm_regrasp`";
    if (holding != 0 && holding != 1) return "`holding` is neither 0 nor 1";
    if (!exact_.pinches(last_, holding)) return cell_.arm(holding).name + " does not hold the object";
    holding_ = holding;
    return loads_.grasp(last_, holding);
  }
  if (!isTransfer) {
    if (!rests(last_.object)) return "the object is let go where it does not rest";
    return cell_.resting.breaksNoRest(last_.object) ? kBreaksNoRest : "";
  }
  for (int a = 0; a < 2; ++a)
    if (!exact_.pinches(last_, a)) return cell_.arm(a).name + " " + cell_.grasping.gripper(a).whatItFailsToDo();
  const auto toolOf = [&](int a) { return relative(last_.object, cell_.arm(a).toolPose(last_.arms[a])); };
  tools_ = {toolOf(0), toolOf(1)};
  return loads_.grasp(last_);
}

std::string Replay::limitsFault(const Configuration& state) const {
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell_.arm(a);
    if (state.arms[a].size() != arm.size())
      return fmt::format("{} has {} joint values for its {} joints", arm.name, state.arms[a].size(), arm.size());
    if (!(std::abs(arm.loosened(state.grippers[a], 0) - state.grippers[a]) < kRounding))
      return fmt::format("{}'s gripper is past its travel, at {}", arm.name, state.grippers[a]);
    for (int j = 0; j < arm.size(); ++j) {
      const Joint& joint = arm.joints[j];
      const double value = state.arms[a][j];
      if (joint.isHeld() && std::abs(value - joint.lower) > kRounding)
        return fmt::format("{} is at {}, but both arms share it, and without `move_shared_joints` it stays at {}",
                           joint.name, value, joint.lower);
      if (j < arm.sharedJoints && std::abs(value - state.arms[0][j]) > kRounding)
        return fmt::format("both arms share {}, but have it at {} and at {}", joint.name, state.arms[0][j], value);
      if (!std::isfinite(value) ||
          (!joint.endless && (value < joint.lower - kRounding || value > joint.upper + kRounding)))
        return fmt::format("{}/{} is past its limits, at {}", arm.name, joint.name, value);
    }
  }
  return state.object.matrix().allFinite() ? "" : "the object's pose is not finite";
}

std::string Replay::moveTo(const Configuration& next) {
  constexpr double kLongestLine = 1000;
  constexpr int kStepsPerCarry = 16;
  covered_ = 0;
  if (std::string fault = limitsFault(next); !fault.empty()) return fault;
  if (jointTravel(last_, next) + metresBetween(last_.object, next.object) > kLongestLine)
    return "one step is too long to replay";
  const int steps = exact_.stepsBetween(last_, next);
  const Scope scope{.gripping = tools_ ? std::array{true, true} : exact_.gripping(last_, next)};
  for (int step = 1; step <= steps && (step % kStepsPerCarry != 0 || !stop_()); ++step) {
    covered_ = static_cast<double>(step) / steps;
    const Configuration state = blend(last_, next, covered_);
    if (std::string fault = stateFault(state, scope); !fault.empty()) return fault;
    if (step == steps || step % kStepsPerCarry == 0)
      if (std::string fault = loads_.restingFault(blend(last_, next, (step - 1.0) / steps).object, state);
          !fault.empty())
        return fault;
  }
  last_ = next;
  return {};
}

std::string Replay::returnFault(const Configuration& earlier) {
  const std::string fault =
      loads_.restingFault(blend(earlier, last_, 1.0 / exact_.stepsBetween(earlier, last_)).object, earlier);
  return fault.empty() ? fault : "backwards, " + fault;
}

std::string Replay::stateFault(const Configuration& state, const Scope& scope) {
  if (std::string collision = exact_.collisionExcusing(state, scope, excused_); !collision.empty()) return collision;
  constexpr double kTiltRounding = 1e-3;
  if (const auto& most = cell_.scene.object.maxTilt; most && tiltOf(state.object) > *most + kTiltRounding)
    return fmt::format("the object tilts by {:.3f} rad, past its `max_tilt` of {:.3f}", tiltOf(state.object), *most);
  if (holding_ && !armIsSame(state, anchor_, *holding_))
    return cell_.arm(*holding_).name + " moves while it holds the object alone";
  if (!tools_) return isNear(state.object, anchor_.object, 1e-5, 1e-5) ? "" : "the object moves in a transit";
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell_.arm(a);

    if (!isNear(arm.toolPose(state.arms[a]), compose(state.object, (*tools_)[a]), kSlipMetres, kSlipRadians))
      return fmt::format("the chain opens: {} strays from its grasp", arm.name);
    if (std::abs(state.grippers[a] - anchor_.grippers[a]) > kRounding)
      return fmt::format("{}'s gripper moves in a transfer", arm.name);
  }
  return {};
}

}  // namespace ompl::bimanual::detail
