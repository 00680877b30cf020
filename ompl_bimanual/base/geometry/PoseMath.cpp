#include "ompl_bimanual/base/geometry/PoseMath.h"

#include <fmt/format.h>

#include "ompl_bimanual/base/geometry/Angle.h"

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
  // Most turns are the small ones between waypoints, for which the arcsine's series is good to 1e-16.
  constexpr double kSmallSine = 0.05;
  const Vector3 sine =
      Vector3(rotation(2, 1) - rotation(1, 2), rotation(0, 2) - rotation(2, 0), rotation(1, 0) - rotation(0, 1)) / 2;
  if (const double x = sine.squaredNorm(); x < kSmallSine * kSmallSine && rotation.trace() > 1)
    return (1 + x * (1.0 / 6 + x * (3.0 / 40 + x * (15.0 / 336 + x * (35.0 / 1152))))) * sine;
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

Matrix3 rotationAbout(const Vector3& unitAxis, double angle) {
  const auto [cosine, sine] = Angle::of(angle);
  const Vector3 across = sine * unitAxis;
  return (1 - cosine) * unitAxis * unitAxis.transpose() + Matrix3{{cosine, -across.z(), across.y()},
                                                                  {across.z(), cosine, -across.x()},
                                                                  {-across.y(), across.x(), cosine}};
}

Pose turned(const Pose& pose, const Vector3& turn) {
  // Rodrigues's formula has sin θ / θ and (1 - cos θ) / θ², whose series need no root.
  constexpr double kSmallAngle = 0.05;
  const double xx = turn.squaredNorm();
  if (xx == 0) return pose;
  if (!(xx < kSmallAngle * kSmallAngle))
    return compose(pose, poseOf(rotationAbout(turn / std::sqrt(xx), std::sqrt(xx)), Vector3::Zero()));
  const double odd = 1 + xx * (-1.0 / 6 + xx * (1.0 / 120 + xx * (-1.0 / 5040)));
  const double even = 0.5 + xx * (-1.0 / 24 + xx * (1.0 / 720 + xx * (-1.0 / 40320)));
  const auto& m = pose.matrix();
  const Eigen::Vector4d along = even * (m.col(0) * turn[0] + m.col(1) * turn[1] + m.col(2) * turn[2]);
  Pose result = pose;
  for (int k = 0; k < 3; ++k)
    result.matrix().col(k) = (1 - even * xx) * m.col(k) + turn[k] * along +
                             odd * (turn[(k + 2) % 3] * m.col((k + 1) % 3) - turn[(k + 1) % 3] * m.col((k + 2) % 3));
  return result;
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
  Pose between = a.linear() == b.linear() ? a : turned(a, s * rotationVector(relative(a, b).linear()));
  const Vector3 from = apply(a, pivot);
  between.translation() += from + s * (apply(b, pivot) - from) - apply(between, pivot);
  return between;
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
