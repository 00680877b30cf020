#pragma once

#include <optional>
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

constexpr double kGravity = 9.81;
/// The share of a joint's effort that planners let the arm's own weight take. The rest is for getting it moving.
constexpr double kRestingEffort = 0.9;

/// How the flange frame moves, in the world. `acceleration` is that of its origin, with gravity's added.
struct FlangeMotion {
  Pose pose;
  Vector3 spin;
  Vector3 spinUp;
  Vector3 acceleration;
};

/// The efforts that move the arm and its empty gripper, by the recursive Newton-Euler method. No friction.
Joints inverseDynamics(const Arm& arm, const Joints& q, const Joints& velocity, const Joints& acceleration,
                       double gravity = kGravity, FlangeMotion* flange = nullptr);

Joints restingEfforts(const Arm& arm, const Joints& q);

/// A joint that both arms share bears what each puts on it, so both lists get the sum. `arm` is either.
std::array<Joints, 2> withSharedSummed(const Arm& arm, std::array<Joints, 2> efforts);

/// Of two arms that stand still, with withSharedSummed().
std::array<Joints, 2> restingEfforts(const Arm& first, const Arm& second, const std::array<Joints, 2>& q);

/// A shared joint of which both arms' weight takes more than `share` of the effort.
std::optional<int> sharedDroopAt(const Arm& first, const Arm& second, const std::array<Joints, 2>& q,
                                 double share = kRestingEffort);

/// One of its own joints of which the arm's own weight takes more than `share` of the effort.
std::optional<int> droopAt(const Arm& arm, const Joints& q, double share = kRestingEffort);

}  // namespace ompl::bimanual::detail
