#pragma once

#include <Eigen/Geometry>

namespace ompl::bimanual {

using Vector3 = Eigen::Vector3d;

/// A rigid transform. Converts to and from Eigen::Isometry3d, but its layout does not depend on `-march`.
using Pose = Eigen::Transform<double, 3, Eigen::Isometry, Eigen::DontAlign>;

/// A pose as URDF writes it: roll, pitch and yaw about the fixed x, y and z axes, then the translation.
Pose makePose(const Vector3& xyz, const Vector3& rpy = Vector3::Zero());

}  // namespace ompl::bimanual
