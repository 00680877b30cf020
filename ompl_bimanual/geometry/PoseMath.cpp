#include "ompl_bimanual/geometry/PoseMath.h"

#include <fmt/format.h>

namespace ompl::bimanual {

Pose makePose(const Vector3& xyz, const Vector3& rpy) {
  using detail::rotationAbout;
  return detail::poseOf(rotationAbout(Vector3::UnitZ(), rpy.z()) * rotationAbout(Vector3::UnitY(), rpy.y()) *
                            rotationAbout(Vector3::UnitX(), rpy.x()),
                        xyz);
}

namespace detail {

double radiansBetween(const Pose& a, const Pose& b) {
  return 2 * std::asin(std::min(1.0, (a.linear() - b.linear()).norm() / std::sqrt(8.0)));
}

bool isNear(const Pose& a, const Pose& b, double metres, double radians) {
  return metresBetween(a, b) <= metres && radiansBetween(a, b) <= radians;
}

Vector3 rotationVector(const Matrix3& rotation) {
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

Matrix3 rotationAbout(const Vector3& unitAxis, double angle) {
  return Eigen::AngleAxisd(angle, unitAxis).toRotationMatrix();
}

Matrix3 rotationBetween(const Vector3& from, const Vector3& to) {
  const Vector3 across = from.cross(to);
  const double angle = std::atan2(across.norm(), from.dot(to));
  return rotationAbout(across.norm() > 1e-12 ? across.normalized() : from.unitOrthogonal(), angle);
}

Matrix3 randomRotation(Random& random) {
  const double share = random.uniform();
  const double first = random.uniform(0, kTurn);
  const double second = random.uniform(0, kTurn);
  const double a = std::sqrt(share);
  const double b = std::sqrt(1 - share);
  return Eigen::Quaterniond(a * std::cos(first), a * std::sin(first), b * std::cos(second), b * std::sin(second))
      .toRotationMatrix();
}

Pose interpolate(const Pose& a, const Pose& b, double s, const Vector3& pivot) {
  Matrix3 rotation = a.linear();
  if (rotation != b.linear())
    rotation = Eigen::Quaterniond(rotation).slerp(s, Eigen::Quaterniond(b.linear())).normalized().toRotationMatrix();
  const Vector3 from = apply(a, pivot);
  return poseOf(rotation, from + s * (apply(b, pivot) - from) - rotation * pivot);
}

Vector3 rpyOf(const Matrix3& rotation) {
  const Matrix3& r = rotation;
  const double level = std::hypot(r(0, 0), r(1, 0));
  const bool locked = level < 1e-7;
  return {locked ? std::atan2(-r(1, 2), r(1, 1)) : std::atan2(r(2, 1), r(2, 2)), std::atan2(-r(2, 0), level),
          locked ? 0 : std::atan2(r(1, 0), r(0, 0))};
}

std::string toText(const Pose& pose) {
  const auto rounded = [](double value) { return std::round(value * 1e6) / 1e6 + 0.0; };
  const Vector3 p = pose.translation().unaryExpr(rounded);
  const Vector3 angles = rpyOf(pose.linear()).unaryExpr(rounded);
  return fmt::format("{},{},{},{},{},{}", p.x(), p.y(), p.z(), angles.x(), angles.y(), angles.z());
}

void addTo(Digest& digest, const Pose& pose) { digest.add(std::span(pose.data(), 16)); }

}  // namespace detail
}  // namespace ompl::bimanual
