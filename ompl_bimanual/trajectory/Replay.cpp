#include "ompl_bimanual/trajectory/Replay.h"

#include <fmt/core.h>
#include "ompl_bimanual/chain/Feet.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kRounding = 1e-6;

/// As if all of both pads touched: a plan is faulted only if no model of the contact could carry the object.
Grasp wholePadGrasp(const Arm& arm, const Configuration& state, int index) {
  Grasp grasp{relative(state.object, arm.toolPose(state.arms[index])), state.grippers[index], 0, {}};
  const Bounds pads{grasp.tool, Vector3(arm.gripper.pad[0], arm.gap(grasp.grip), arm.gripper.pad[1]) / 2};
  grasp.contacts = {{{pads.corner(0), pads.corner(1), pads.corner(4), pads.corner(5)},
                     {pads.corner(2), pads.corner(3), pads.corner(6), pads.corner(7)}}};
  return grasp;
}

}  // namespace

bool Replay::rests(const Pose& object) const {
  return cell_.resting.margin(object, kRestingTolerance, kRestingTolerance) > 0;
}

std::string Replay::begin(bool isTransfer) {
  if (isTransfer && grasps_) return {};
  anchor_ = last_;
  grasps_.reset();
  if (!isTransfer) return rests(last_.object) ? "" : "the object is let go where it does not rest";
  for (int a = 0; a < 2; ++a)
    if (!exact_.pinches(last_, a)) return cell_.arm(a).name + " does not touch the object with both fingers";
  grasps_ = {wholePadGrasp(cell_.arm(0), last_, 0), wholePadGrasp(cell_.arm(1), last_, 1)};
  equilibrium_.emplace(cell_.load, (*grasps_)[0], (*grasps_)[1], Equilibrium::Cone::Outer);
  return {};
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
  if (std::string fault = limitsFault(next); !fault.empty()) return fault;
  if (jointTravel(last_, next) + metresBetween(last_.object, next.object) > kLongestLine)
    return "one step is too long to replay";
  const int steps = exact_.stepsBetween(last_, next);
  for (int step = 1; step <= steps; ++step) {
    const Configuration state = blend(last_, next, static_cast<double>(step) / steps);
    if (std::string fault = stateFault(state); !fault.empty()) return fault;
    if ((step == steps || step % kStepsPerCarry == 0) && grasps_)
      if (std::string fault = loadFault(blend(last_, next, (step - 1.0) / steps), state); !fault.empty()) return fault;
  }
  last_ = next;
  return {};
}

std::string Replay::stateFault(const Configuration& state) const {
  if (std::string collision = exact_.collision(state); !collision.empty()) return collision;
  if (!grasps_) return isNear(state.object, anchor_.object, 1e-5, 1e-5) ? "" : "the object moves in a transit";
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell_.arm(a);
    const Grasp& grasp = (*grasps_)[a];
    if (!isNear(arm.toolPose(state.arms[a]), compose(state.object, grasp.tool), kSlipMetres, kSlipRadians))
      return fmt::format("the chain opens: {} strays from its grasp", arm.name);
    if (std::abs(state.grippers[a] - grasp.grip) > kRounding)
      return fmt::format("{}'s gripper moves in a transfer", arm.name);
  }
  return {};
}

std::string Replay::loadFault(const Configuration& before, const Configuration& state) {
  const Vector3 up = state.object.linear().row(2);
  if (!equilibrium_ || equilibrium_->holds(up)) return {};
  const std::vector<Foot> feet = grantedFeet(cell_, before.object, state.object);
  if (feet.empty()) return "the grippers cannot carry the object";
  return equilibrium_->holds(up, feet) ? "" : "the grippers cannot drag or tip the object";
}

}  // namespace ompl::bimanual::detail
