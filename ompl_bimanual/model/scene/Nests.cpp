#include "ompl_bimanual/model/scene/Nests.h"

namespace ompl::bimanual::detail {

std::optional<double> distanceAlong(const Pose& from, const Vector3& direction, const Pose& pose,
                                    Straightness allowed) {
  const double distance = direction.dot(pose.translation() - from.translation());
  return isNear(shifted(from, distance * direction), pose, allowed.metres, allowed.radians) ? std::optional(distance)
                                                                                            : std::nullopt;
}

const Nest* nestAt(std::span<const Nest> nests, const Pose& pose, Straightness allowed) {
  const auto found = std::ranges::find_if(
      nests, [&](const Nest& nest) { return isNear(nest.pose, pose, allowed.metres, allowed.radians); });
  return found == nests.end() ? nullptr : &*found;
}

const Nest* nestAround(std::span<const Nest> nests, const Pose& pose, Straightness allowed) {
  const auto found = std::ranges::find_if(nests, [&](const Nest& nest) {
    const auto out = distanceAlong(nest.pose, nest.out.normalized(), pose, allowed);
    return out && *out >= -allowed.metres && *out <= nest.depth + allowed.metres;
  });
  return found == nests.end() ? nullptr : &*found;
}

}  // namespace ompl::bimanual::detail
