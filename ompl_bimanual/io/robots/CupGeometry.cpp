#include "ompl_bimanual/io/robots/CupGeometry.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/Hull.h"
#include "ompl_bimanual/base/geometry/Surface.h"

namespace ompl::bimanual::detail {
namespace {

/// Returns their points, in the flange link's frame.
std::vector<Vector3> markCups(Arm& arm, const Pose& flange, const std::string& field) {
  if (arm.gripper.cups.empty()) rejectField(field, "`cups` is missing; name the soft links that touch the object");
  std::vector<Vector3> points;
  for (const std::string& name : arm.gripper.cups) {
    const auto link = std::ranges::find(arm.links.rbegin(), arm.links.rend(), name, &Link::name);
    if (link == arm.links.rend() || !arm.inGripper(*link) || link->shapes.empty()) {
      std::vector<std::string> names;
      for (const Link& other : arm.links)
        if (arm.inGripper(other) && !other.shapes.empty()) names.push_back(other.name);
      rejectField(field + ".cups", "the tool has no link '{}' with collision geometry; {}", name, suggest(name, names));
    }
    link->pad = 0;
    link->isSoft = true;

    for (const Vector3& vertex : surfaceOf(link->shapes).vertices)
      points.push_back(apply(relative(flange, link->offset), vertex));
  }
  return points;
}

Eigen::AlignedBox3d boundsIn(const Pose& frame, const std::vector<Vector3>& points) {
  Eigen::AlignedBox3d bounds;
  for (const Vector3& point : points) bounds.extend(apply(frame.inverse(), point));
  return bounds;
}

/// A tool points along one of its mount's axes: the one nearest to the way to its cups.
Pose faceOf(const Pose& mount, const std::vector<Vector3>& points) {
  const Vector3 outward = boundsIn(mount, points).center();
  int axis = 0;
  outward.cwiseAbs().maxCoeff(&axis);
  const Pose axes =
      compose(mount, poseOf(rotationBetween(Vector3::UnitZ(), std::copysign(1.0, outward[axis]) * Vector3::Unit(axis)),
                            Vector3::Zero()));
  const Eigen::AlignedBox3d bounds = boundsIn(axes, points);
  return shifted(axes, axes.linear() * Vector3(bounds.center().x(), bounds.center().y(), bounds.max().z()));
}

/// A rectangle inside the cups' outline, since a larger one would overstate what resists peeling.
std::array<double, 2> padInside(const Pose& face, const std::vector<Vector3>& points) {
  constexpr double kShrink = 0.98;
  constexpr double kSmallest = 1e-3;
  std::vector<Vector2> flat;
  flat.reserve(points.size());
  for (const Vector3& point : points) flat.emplace_back(apply(face.inverse(), point).head<2>());
  const std::vector<Vector2> outline = convexPolygon(flat);
  Vector2 half = boundsIn(face, points).sizes().head<2>() / 2;
  const auto isInside = [&](const Vector2& signs) { return depthInside(outline, half.cwiseProduct(signs)) > -1e-6; };
  while (half.norm() > kSmallest &&
         !std::ranges::all_of(std::array<Vector2, 4>{{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}}, isInside))
    half *= kShrink;
  return {2 * half.x(), 2 * half.y()};
}

}  // namespace

void fitCups(Arm& arm, const Pose& flange, const std::string& field) {
  constexpr double kLongestSwitch = 60;

  // Of the play, by which `tcp` may miss the front of the cups.
  constexpr double kMostOffFace = 0.2;

  GripperDescription& gripper = arm.gripper;
  if (std::isnan(gripper.switchTime) || gripper.switchTime <= 0 || gripper.switchTime > kLongestSwitch)
    rejectField(field + ".switch_time", "{} is out of range; give seconds, above 0 and up to {}", gripper.switchTime,
                kLongestSwitch);
  const std::vector<Vector3> points = markCups(arm, flange, field);
  const Pose face = gripper.tcp.value_or(faceOf(gripper.mount, points));
  if (const double front = boundsIn(face, points).max().z(); front > kMostOffFace * kCupPlay)
    rejectField(field + ".tcp", "the cups reach {:.1f} mm past it; put it on their face, with z into the object",
                1e3 * front);
  gripper.tcp = face;
  if (gripper.pad == std::array{0.0, 0.0}) gripper.pad = padInside(face, points);
  arm.gripVelocity = 1 / gripper.switchTime;
}

}  // namespace ompl::bimanual::detail
