#pragma once

#include <span>

#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// How far a pose may be from a straight way, and still count as on it.
struct Straightness {
  double metres;
  double radians;
};
/// What a valid plan keeps, and what the planner's own motions do.
constexpr Straightness kStraight{1e-3, 0.01};
constexpr Straightness kExactlyStraight{2e-5, 2e-5};

/// How far `pose` is from `from` along the unit vector `direction`. Nothing if it is off that line, or turned.
std::optional<double> distanceAlong(const Pose& from, const Vector3& direction, const Pose& pose, Straightness allowed);

/// The nest that the object lies in, or null.
const Nest* nestAt(std::span<const Nest> nests, const Pose& pose, Straightness allowed);
/// The same, or the nest that it is on its way into or out of.
const Nest* nestAround(std::span<const Nest> nests, const Pose& pose, Straightness allowed);

inline Pose wayEndOf(const Nest& nest) { return shifted(nest.pose, nest.depth * nest.out.normalized()); }
inline bool touches(const Nest& nest, const std::string& name) { return std::ranges::count(nest.touches, name) > 0; }

/// The angle of the object's z axis from straight up.
inline double tiltOf(const Pose& pose) { return std::atan2(std::hypot(pose(0, 2), pose(1, 2)), pose(2, 2)); }

inline bool keepsTilt(const Object& object, const Pose& pose) {
  // A valid plan has 1 mrad to spare, of which smoothing gets the rest.
  constexpr double kSpare = 1e-4;
  return !object.maxTilt || tiltOf(pose) <= *object.maxTilt + kSpare;
}

}  // namespace ompl::bimanual::detail
