#pragma once

#include <numbers>
#include <string>

#include "ompl_bimanual/base/Digest.h"
#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/geometry/Pose.h"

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

// These work on whole columns of four, which vectorise; Eigen's own products do not, and are not inlined.

/// The same as `a * b`.
[[gnu::always_inline]] inline Pose compose(const Pose& a, const Pose& b) {
  const auto& m = a.matrix();
  Pose product;
  for (int j = 0; j < 4; ++j) product.matrix().col(j) = m.col(0) * b(0, j) + m.col(1) * b(1, j) + m.col(2) * b(2, j);
  product.matrix().col(3) += m.col(3);
  return product;
}

/// `b` in the frame of `a`.
[[gnu::always_inline]] inline Pose relative(const Pose& a, const Pose& b) {
  const auto row = [&](int i) { return Eigen::Vector4d(a(i, 0), a(i, 1), a(i, 2), 0); };
  const std::array rows{row(0), row(1), row(2)};
  Pose result;
  for (int j = 0; j < 3; ++j) result.matrix().col(j) = rows[0] * b(0, j) + rows[1] * b(1, j) + rows[2] * b(2, j);
  result.matrix().col(3) =
      rows[0] * (b(0, 3) - a(0, 3)) + rows[1] * (b(1, 3) - a(1, 3)) + rows[2] * (b(2, 3) - a(2, 3));
  result(3, 3) = 1;
  return result;
}

[[gnu::always_inline]] inline Vector3 apply(const Pose& pose, const Vector3& point) {
  const auto row = [&](int i) {
    return pose(i, 0) * point.x() + pose(i, 1) * point.y() + pose(i, 2) * point.z() + pose(i, 3);
  };
  return {row(0), row(1), row(2)};
}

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
/// Turned about its own origin, by a rotation vector in its own axes.
Pose turned(const Pose& pose, const Vector3& turn);
/// The least rotation that takes the direction `from` to `to`.
Matrix3 rotationBetween(const Vector3& from, const Vector3& to);
Matrix3 randomRotation(Random& random);

/// Turns at a steady rate about one axis while the body's point `pivot` moves in a straight line.
Pose interpolate(const Pose& a, const Pose& b, double s, const Vector3& pivot = Vector3::Zero());

/// Roll, pitch and yaw, as in URDF.
Vector3 rpyOf(const Matrix3& rotation);
/// "x,y,z,roll,pitch,yaw", as the command line takes it.
std::string toText(const Pose& pose);

void addTo(Digest& digest, const Pose& pose);

}  // namespace ompl::bimanual::detail
