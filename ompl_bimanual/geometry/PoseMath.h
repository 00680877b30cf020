#pragma once

#include <numbers>
#include <string>

#include "ompl_bimanual/geometry/Pose.h"
#include "ompl_bimanual/util/Digest.h"
#include "ompl_bimanual/util/Random.h"

namespace ompl::bimanual::detail {

using Matrix3 = Eigen::Matrix3d;
using Vector2 = Eigen::Vector2d;
using Vector6 = Eigen::Matrix<double, 6, 1>;

constexpr double kPi = std::numbers::pi;
constexpr double kTurn = 2 * kPi;

/// `angle`, moved by whole turns to within half a turn of `reference`.
inline double nearestTurn(double angle, double reference) {
  const double turns = (reference - angle) / kTurn;
  return angle + kTurn * static_cast<double>(static_cast<long>(turns + (turns < 0 ? -0.5 : 0.5)));
}

inline Pose poseOf(const Matrix3& rotation, const Vector3& translation) {
  Pose pose;
  pose.linear() = rotation;
  pose.translation() = translation;
  return pose;
}

/// The same as `a * b`, which Eigen does not inline.
inline Pose compose(const Pose& a, const Pose& b) {
  return poseOf(a.linear() * b.linear(), a.linear() * b.translation() + a.translation());
}

/// `b` in the frame of `a`.
inline Pose relative(const Pose& a, const Pose& b) {
  return poseOf(a.linear().transpose() * b.linear(), a.linear().transpose() * (b.translation() - a.translation()));
}

inline Vector3 apply(const Pose& pose, const Vector3& point) { return pose.linear() * point + pose.translation(); }

inline Pose shifted(Pose pose, const Vector3& by) {
  pose.translation() += by;
  return pose;
}

inline double metresBetween(const Pose& a, const Pose& b) { return (a.translation() - b.translation()).norm(); }
double radiansBetween(const Pose& a, const Pose& b);
bool isNear(const Pose& a, const Pose& b, double metres, double radians);

/// Equal but for rounding.
inline bool isSame(const Pose& a, const Pose& b) { return (a.affine() - b.affine()).cwiseAbs().maxCoeff() < 1e-9; }

/// Axis times angle.
Vector3 rotationVector(const Matrix3& rotation);
Matrix3 rotationAbout(const Vector3& unitAxis, double angle);
/// The least rotation that takes the direction `from` to `to`.
Matrix3 rotationBetween(const Vector3& from, const Vector3& to);
Matrix3 randomRotation(Random& random);

/// Turns at a steady rate about one axis while the body's point `pivot` moves in a straight line.
Pose interpolate(const Pose& a, const Pose& b, double s, const Vector3& pivot = Vector3::Zero());

/// "x,y,z,roll,pitch,yaw", as the command line takes it.
std::string toText(const Pose& pose);

void addTo(Digest& digest, const Pose& pose);

}  // namespace ompl::bimanual::detail
