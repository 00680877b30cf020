#pragma once

#include "ompl_bimanual/model/kinematics/BatchSolver.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// A solver with eight branches (shoulder, elbow, wrist), or null if the arm is of neither family:
/// - axes 2 and 3 parallel, and a spherical wrist;
/// - axes 2, 3 and 4 parallel, and axes 5 and 6 meeting.
///
/// A URDF that misses its family by rounding (1.57 for a right angle) gets its solutions polished numerically.
std::shared_ptr<const InverseKinematics> makeClosedFormIk(const Arm& arm);

/// In lanes if `solver` is from makeClosedFormIk(). It must outlive the result.
std::unique_ptr<const BatchSolver> batchSolverOf(const InverseKinematics& solver);

}  // namespace ompl::bimanual::detail
