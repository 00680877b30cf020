#pragma once

#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Poses of the object, so near each other that an arm can be tracked from one to the next.
using ObjectPath = std::vector<Pose>;

/// The centre of mass in a straight line, turning steadily.
ObjectPath straightPath(const CellModel& cell, const Pose& from, const Pose& to);

/// From one resting pose to another, tilting about one axis of the object with its lowest point at least `lift` above
/// the supports. With no lift it tips over without leaving them.
ObjectPath flipPath(const CellModel& cell, const Pose& from, const Pose& to, double lift);

/// The flip with the least of a few lifts on which the object hits nothing.
std::optional<ObjectPath> clearFlipPath(const CellModel& cell, const Pose& from, const Pose& to);

/// From `pose` along any way on which the rules have the object go straight, and a little further, so that the corner
/// there can be rounded. Only the pose, if it may move freely.
ObjectPath wayOut(const CellModel& cell, const Pose& pose);
/// `middle`, which leads from the end of one wayOut() to the end of another, with those two.
ObjectPath between(ObjectPath out, const ObjectPath& middle, const ObjectPath& in);
/// A path on one level as it is run: at the height of the scene's lift, if there is one.
ObjectPath slidePath(const CellModel& cell, const ObjectPath& level);
inline ObjectPath slidePath(const CellModel& cell, const Pose& from, const Pose& to) {
  return slidePath(cell, straightPath(cell, from, to));
}

/// The angle between the object's own up directions at two poses.
inline double tiltBetween(const Pose& a, const Pose& b) {
  const Vector3 first = a.linear().row(2);
  const Vector3 second = b.linear().row(2);
  return std::atan2(first.cross(second).norm(), first.dot(second));
}

/// Can the object get from one to the other in the plane?
inline bool onOneLevel(const Pose& a, const Pose& b) {
  return tiltBetween(a, b) < 1e-7 && std::abs(a.translation().z() - b.translation().z()) < 1e-7;
}

/// Roughly the joint travel of one arm that moves the object from `a` to `b`.
double objectDistance(const CellModel& cell, const Pose& a, const Pose& b);

}  // namespace ompl::bimanual::detail
