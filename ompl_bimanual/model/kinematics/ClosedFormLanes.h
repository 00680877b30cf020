#pragma once

// The closed form of a six-joint arm for 16 poses at once, in double precision. Each step works in a basis whose z is
// the axis of the joint at hand, where a turn mixes only x and y.

#include <array>

#include "ompl_bimanual/base/Batch.h"

namespace ompl::bimanual::detail {

/// What is known of an arm before any pose. Its joints are counted from 1.
struct ClosedFormModel {
  using Pair = std::array<double, 2>;
  using Triple = std::array<double, 3>;
  using Rows = std::array<Triple, 3>;
  /// A vector that joint 5 turns is `fixed + cos * along + sin * across`.
  struct Turned {
    Triple fixed;
    Triple along;
    Triple across;
  };

  bool hasSphericalWrist;
  /// How far past its reach a pose still gets a solution, for Newton steps to start from.
  double slack;
  /// In the tool's frame: the wrist, the last axis, and a direction across it.
  Rows inTool;
  /// From the world to joint 1, from there to joint 2, and from there to joint 4.
  std::array<Rows, 3> rotations;
  std::array<Triple, 2> shifts;
  /// In the basis of joint 1: the parallel axes, and how far along them the wrist always is.
  Triple parallel;
  double wristLevel;
  /// In the plane of joint 2.
  Pair upperArm;
  Pair forearm;
  Pair wristOffset;
  /// 1 if the axis of joint 3, or of joint 4, points the way of joint 2's; otherwise -1.
  double elbowSense;
  double fourthSense;
  /// In the basis of joint 4: the last axis, and two directions across it.
  std::array<Turned, 3> hand;
  /// If joint 5 is square to both its neighbours, one solution of the wrist gives the other. They lie on either side
  /// of `straightWrist`.
  bool hasSquareWrist;
  double straightWrist;
  /// A little wider than the joints' own.
  std::array<Pair, 6> limits;
};

struct ClosedFormBlock {  // NOLINT(*-member-init): all that is read is written first
  using Column = std::array<double, kBlockLanes>;
  using Angles = std::array<Column, 6>;
  static constexpr int kBranches = 8;

  int count;
  /// If not, each lane has a branch of its own, and its solution stands as that of branch 0.
  bool wantsAll;
  /// The tool's three axes, and then its position.
  alignas(64) std::array<std::array<Column, 3>, 4> tool;
  /// For the shoulder, the elbow and the wrist: 1 if the branch has that bit, and -1 if not.
  std::array<Column, 3> sides;
  /// Each angle is given within half a turn of these.
  Angles near;

  std::array<Angles, kBranches> angles;
  /// For each branch, the lanes that have a solution. With `wantsAll` it must also fit the limits.
  std::array<unsigned, kBranches> found;
};

void solveClosedForm(const ClosedFormModel& model, ClosedFormBlock& block);

}  // namespace ompl::bimanual::detail
