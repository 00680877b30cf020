#pragma once

#include <string>
#include <vector>

#include "ompl_bimanual/geometry/Pose.h"
#include "ompl_bimanual/robot/Joints.h"

namespace ompl::bimanual {

/// Finds the joint values that put one arm's tool (the gripper's `tcp`) at a pose in the world.
///
/// Solutions must be good to about 1e-7. The planner applies joint limits, whole turns, singularities and collisions
/// itself. Both calls come from many threads at once, and must give the same answer every time.
class InverseKinematics {
 public:
  struct Solution {
    Joints q;
    int branch = 0;  ///< Names a family of solutions that varies continuously with the pose.
  };

  virtual ~InverseKinematics() = default;

  /// Appends the solutions for `tool`.
  virtual void solve(const Pose& tool, std::vector<Solution>& solutions) const = 0;

  /// Moves `q`, which lies near `branch`, to that branch's solution for `tool`, by the least turns.
  virtual bool follow(const Pose& tool, int branch, Joints& q) const = 0;

  /// Does solve() give every solution there is?
  virtual bool isExhaustive() const { return false; }

  virtual std::string name() const { return "user-supplied"; }
};

}  // namespace ompl::bimanual
