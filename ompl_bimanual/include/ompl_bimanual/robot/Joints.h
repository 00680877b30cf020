#pragma once

#include <Eigen/Core>

namespace ompl::bimanual {

/// The most joints that one arm may have.
constexpr int kMaxJoints = 10;

/// One arm's joint values, from the base to the flange. Never allocates.
using Joints = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, kMaxJoints, 1>;

}  // namespace ompl::bimanual
