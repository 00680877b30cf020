#pragma once

#include <array>
#include <optional>
#include "ompl_bimanual/base/geometry/Angle.h"
#include "ompl_bimanual/base/geometry/PoseMath.h"

namespace ompl::bimanual::detail {

// In scalars: Eigen moves vectors of three through memory, in halves that the processor cannot forward.
inline double dot(const Vector3& a, const Vector3& b) { return a.x() * b.x() + a.y() * b.y() + a.z() * b.z(); }

/// A joint's axis, with the subproblems of inverse kinematics about it.
struct Axis {
  Vector3 direction;
  Vector3 point;

  [[gnu::always_inline]] Vector3 turn(const Angle& angle, const Vector3& vector) const {
    const Vector3 side = direction.cross(vector);
    const double along = (1 - angle.cosine) * dot(direction, vector);
    const auto row = [&](int i) { return angle.cosine * vector[i] + angle.sine * side[i] + along * direction[i]; };
    return {row(0), row(1), row(2)};
  }
  Vector3 turnPoint(const Angle& angle, const Vector3& p) const { return point + turn(angle, p - point); }
  Vector3 across(const Vector3& vector) const { return vector - direction.dot(vector) * direction; }
  double distanceTo(const Vector3& p) const { return across(p - point).norm(); }
  double skewTo(const Axis& other) const { return direction.cross(other.direction).norm(); }

  /// The point of this axis nearest to another that is not parallel.
  Vector3 nearestTo(const Axis& other) const {
    const Vector3 slant = other.across(direction);
    return point + slant.dot(other.point - point) / slant.squaredNorm() * direction;
  }

  /// The turn that takes `from` nearest to `to`.
  [[gnu::always_inline]] Angle angleBetween(const Vector3& from, const Vector3& to) const {
    // Products with the axis are taken first, so that vectors close to it keep their few digits across it.
    const Vector3 first = direction.cross(from);
    const Vector3 second = direction.cross(to);
    const double cosine = dot(first, second);
    const double sine = dot(direction, first.cross(second));
    const double size = std::sqrt(cosine * cosine + sine * sine);
    return size > 1e-14 ? Angle{cosine / size, sine / size} : Angle{};
  }

  /// The two turns of `vector` after which its product with `normal` is `level`.
  [[gnu::always_inline]] std::optional<std::array<Angle, 2>> anglesToLevel(const Vector3& vector, const Vector3& normal,
                                                                           double level, double slack) const {
    const double fixed = dot(direction, vector) * dot(direction, normal);
    const double a = dot(normal, vector) - fixed;
    const double b = dot(normal, direction.cross(vector));
    const double size = a * a + b * b;
    double c = level - fixed;
    if (size < 1e-20 || c * c > size * (1 + slack)) return std::nullopt;
    if (c * c > size) c = std::copysign(std::sqrt(size), c);
    const double root = std::sqrt(std::max(0.0, size - c * c));
    const double scale = 1 / size;
    return std::array{Angle{(a * c - b * root) * scale, (b * c + a * root) * scale},
                      Angle{(a * c + b * root) * scale, (b * c - a * root) * scale}};
  }
};

}  // namespace ompl::bimanual::detail
