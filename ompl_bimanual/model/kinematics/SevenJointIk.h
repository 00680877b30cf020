#pragma once

#include <memory>
#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/robot/InverseKinematics.h"

namespace ompl::bimanual::detail {

/// A solver that gives a seven-joint arm's eight branches in closed form, with one joint as the parameter of its
/// redundancy. Null if the arm is of neither family:
/// - a spherical wrist, and axes 1 and 2 meeting, as on the iiwa. Joint 3 is the parameter;
/// - a spherical shoulder, and axes 5 and 6 meeting, as on the Panda. Joint 7 is.
///
/// solve() samples the parameter, and keeps a few solutions that differ and are far from limits and singularities.
/// follow() takes Newton steps, which change the parameter as a path needs.
std::shared_ptr<const InverseKinematics> makeSevenJointIk(const Arm& arm);

}  // namespace ompl::bimanual::detail
