#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "ompl_bimanual/base/geometry/PoseMath.h"

namespace ompl::bimanual::detail {

/// How far a gripper may stray from its grasp in a plan.
constexpr double kSlipMetres = 0.5e-3;
constexpr double kSlipRadians = 2e-3;

/// One gripper on the object. Poses and points are in the object's frame.
struct Grasp {
  Pose tool = Pose::Identity();
  double grip = 0;
  int graspClass = 0;
  /// The corners of where each pad presses: first the pad on the tool's -y side. For cups, all are the face's middle.
  std::array<std::array<Vector3, 4>, 2> contacts;

  Vector3 middle() const { return (contacts[0][0] + contacts[0][3] + contacts[1][0] + contacts[1][3]) / 4; }
};

/// Each arm's grasps, in low-discrepancy order: every class's first, then every class's second, and so on.
using GraspSet = std::array<std::vector<Grasp>, 2>;

inline int countClasses(const std::vector<Grasp>& grasps) {
  std::vector<int> classes;
  classes.reserve(grasps.size());
  for (const Grasp& grasp : grasps) classes.push_back(grasp.graspClass);
  std::ranges::sort(classes);
  return static_cast<int>(std::ranges::unique(classes).begin() - classes.begin());
}

}  // namespace ompl::bimanual::detail
