#include "ompl_bimanual/validity/CarryRules.h"

#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// What a stored motion loses in single precision, in metres and in radians.
constexpr double kStoredRounding = 2e-6;

}  // namespace

/// By a rectangle around the object, so it errs towards yes.
bool CarryRules::isOver(const Support& support, const Pose& pose) const {
  const Pose inSupport = relative(support.pose, pose);
  Eigen::AlignedBox2d shadow;
  for (const Vector3& vertex : hull_.vertices) shadow.extend(apply(inSupport, vertex).head<2>());
  const Vector2 half = support.size.head<2>().array() / 2 + kStraight.metres;
  return shadow.intersects(Eigen::AlignedBox2d(-half, half));
}

std::optional<CarryRules::Way> CarryRules::wayAt(const Pose& pose) const {
  if (const Nest* nest = nestAround(scene_.nests, pose, kStraight)) {
    const Vector3 out = nest->out.normalized();
    const double left = out.dot(wayEndOf(*nest).translation() - pose.translation());
    if (left > kStoredRounding) return Way{out, nest->depth, left};
  }
  if (!lifts()) return std::nullopt;
  const double lift = scene_.settings.lift;
  const double lowest = hull_.lowest(pose);
  double left = 0;
  for (const Support& support : scene_.supports)
    if (const double height = lowest - topOf(support);
        height > -2 * kStraight.metres && lift - height > left && isOver(support, pose))
      left = lift - height;
  return left > kStoredRounding ? std::optional(Way{Vector3::UnitZ(), lift, left}) : std::nullopt;
}

bool CarryRules::allows(const Pose& pose) const { return keepsTilt(scene_.object, pose); }

bool CarryRules::allows(const Pose& from, const Pose& to) const {
  // Of what a valid plan may stray over a whole way. Each line gets the part that it covers.
  constexpr double kShare = 0.4;
  constexpr double kMostSteps = 32;
  if (limitsTilt() && !(allows(from) && allows(to) && allows(interpolate(from, to, 0.5)))) return false;
  if (!hasWays()) return true;
  // A long line could pass over the edge of a support with both its ends outside the lift.
  const int steps =
      lifts()
          ? static_cast<int>(std::clamp(std::ceil(2 * metresBetween(from, to) / scene_.settings.lift), 1.0, kMostSteps))
          : 1;
  for (int step = 0; step <= steps; ++step) {
    const auto way = wayAt(step == steps ? to : interpolate(from, to, 1.0 * step / steps));
    if (!way) continue;
    const double part =
        kShare * std::min(1.0, std::abs(way->direction.dot(to.translation() - from.translation())) / way->length);
    if (!distanceAlong(from, way->direction, to,
                       {kStoredRounding + part * kStraight.metres, kStoredRounding + part * kStraight.radians}))
      return false;
  }
  return true;
}

Pose CarryRules::levelled(const Pose& pose, const Vector3& pivot) const {
  // Lines between two poses at the limit would pass it.
  constexpr double kUsed = 0.7;
  if (!scene_.object.maxTilt || tiltOf(pose) <= kUsed * *scene_.object.maxTilt) return pose;
  const Eigen::AngleAxisd upright(rotationBetween(pose.linear().col(2), Vector3::UnitZ()));
  const Matrix3 rotation =
      rotationAbout(upright.axis(), upright.angle() - kUsed * *scene_.object.maxTilt) * pose.linear();
  return poseOf(rotation, apply(pose, pivot) - rotation * pivot);
}

}  // namespace ompl::bimanual::detail
