#pragma once

#include <span>

#include "ompl_bimanual/base/Batch.h"
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/model/bodies/BoxPack.h"

namespace ompl::bimanual::detail {

constexpr FloatPose kNoMove{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}}};

using LaneMargins = std::array<float, BoxPack::kLanes>;

/// More than single precision can lose of a box.
inline double paddingOf(const Pose& pose, const Vector3& half) {
  return 4e-6 * (1 + pose.translation().lpNorm<1>() + half.sum());
}

/// Grown so that tests on it stay conservative.
inline OrientedBox paddedBox(const Pose& pose, const Vector3& half) {
  const double padding = paddingOf(pose, half);
  OrientedBox box;  // NOLINT(*-member-init): filled below
  for (int i = 0; i < 3; ++i) {
    box.center[i] = static_cast<float>(pose(i, 3));
    box.half[i] = static_cast<float>(half[i] + padding);
    for (int k = 0; k < 3; ++k) box.axes[i][k] = static_cast<float>(pose(k, i));
  }
  return box;
}

inline FloatPose toFloat(const Pose& pose) {
  FloatPose result;  // NOLINT(*-member-init): filled below
  for (int column = 0; column < 4; ++column)
    for (int k = 0; k < 3; ++k) result.columns[column][k] = static_cast<float>(pose(k, column));
  return result;
}

/// Its lanes are far from everything, so that those left unused do not keep nearLanes() from ending early.
inline BoxPack emptyPack() {
  BoxPack pack{};
  std::ranges::fill(pack.half[0], -1e6F);
  return pack;
}

inline void setLane(BoxPack& pack, int lane, const OrientedBox& box) {
  for (int i = 0; i < 3; ++i) {
    pack.center[i][lane] = box.center[i];
    pack.half[i][lane] = box.half[i];
    for (int k = 0; k < 3; ++k) pack.axes[i][k][lane] = box.axes[i][k];
  }
}

inline OrientedBox laneOf(const BoxPack& pack, int lane) {
  OrientedBox box;  // NOLINT(*-member-init): filled below
  for (int i = 0; i < 3; ++i) {
    box.center[i] = pack.center[i][lane];
    box.half[i] = pack.half[i][lane];
    for (int k = 0; k < 3; ++k) box.axes[i][k] = pack.axes[i][k][lane];
  }
  return box;
}

/// A bounding box in double precision.
struct Bounds {
  Pose pose = Pose::Identity();
  Vector3 half = Vector3::Zero();

  /// The least box with these axes around the points.
  static Bounds around(std::span<const Vector3> points, const Matrix3& axes) {
    Eigen::AlignedBox3d span;
    for (const Vector3& point : points) span.extend(axes.transpose() * point);
    return {poseOf(axes, axes * span.center()), span.sizes() / 2};
  }

  [[gnu::always_inline]] Bounds moved(const Pose& by) const { return {compose(by, pose), half}; }
  OrientedBox box() const { return paddedBox(pose, half); }
  Vector3 corner(unsigned index) const {
    const auto side = [&](unsigned bit) { return (index & bit) != 0 ? 1.0 : -1.0; };
    return apply(pose, half.cwiseProduct(Vector3(side(1), side(2), side(4))));
  }
};

}  // namespace ompl::bimanual::detail
