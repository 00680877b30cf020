#pragma once

#include "ompl_bimanual/model/kinematics/BatchSolver.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {

/// A solver with eight branches (shoulder, elbow, wrist), or null if the arm is of neither family:
/// - axes 2 and 3 parallel, and a spherical wrist;
/// - axes 2, 3 and 4 parallel, and axes 5 and 6 meeting.
///
/// An arm that misses its family by a little, as a calibrated one does, takes each branch of the ideal arm and polishes
/// it by Newton steps. solve() leaves out solutions that no whole turns bring near the limits.
std::shared_ptr<const InverseKinematics> makeClosedFormIk(const Arm& arm);

}  // namespace ompl::bimanual::detail
