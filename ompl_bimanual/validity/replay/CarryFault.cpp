#include "ompl_bimanual/validity/replay/CarryFault.h"

#include <fmt/format.h>

namespace ompl::bimanual::detail {
namespace {

struct CarriedPose {
  Pose pose;
  std::size_t waypoint;  ///< That it leads to.
  bool isOnWay = false;  ///< The straight one, at either end.
};

std::vector<CarriedPose> everyMillimetre(const CellModel& cell, std::span<const Pose> waypoints) {
  constexpr double kMostSteps = 1000;
  std::vector<CarriedPose> poses{{waypoints.front(), 0}};
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const double metres = metresBetween(waypoints[i - 1], waypoints[i]) +
                          cell.object.radius * radiansBetween(waypoints[i - 1], waypoints[i]);
    const int steps = static_cast<int>(std::min(kMostSteps, std::ceil(metres / kStraight.metres)));
    for (int step = 1; step <= steps; ++step)
      poses.push_back({interpolate(waypoints[i - 1], waypoints[i], 1.0 * step / steps), i});
  }
  return poses;
}

}  // namespace

std::optional<CarryFault> findCarryFault(const CellModel& cell, std::span<const Pose> waypoints,
                                         std::array<bool, 2> rests) {
  const Scene& scene = cell.scene;
  if (waypoints.empty() || (scene.settings.lift == 0 && scene.nests.empty())) return {};
  std::vector<CarriedPose> poses = everyMillimetre(cell, waypoints);
  for (int end = 0; end < 2; ++end) {
    const Nest* nest = nestAt(scene.nests, poses.front().pose, kStraight);
    const double length = nest != nullptr ? nest->depth : scene.settings.lift;
    for (std::size_t i = 0; rests[end] && i < poses.size(); ++i) {
      const auto out = distanceAlong(poses.front().pose, nest != nullptr ? nest->out.normalized() : Vector3::UnitZ(),
                                     poses[i].pose, kStraight);
      if (!out && nest != nullptr)
        return CarryFault{fmt::format("the object does not go straight {} '{}' for its `depth`",
                                      end == 0 ? "out of" : "into", nest->name),
                          poses[i].waypoint};
      if (!out)
        return CarryFault{
            fmt::format("the object does not go straight {} for the `lift` of {} m", end == 0 ? "up" : "down", length),
            poses[i].waypoint};
      poses[i].isOnWay = true;
      if (*out >= length - kStraight.metres) break;
    }
    std::ranges::reverse(poses);
  }
  for (std::size_t i = 0; scene.settings.lift > 0 && i < poses.size(); ++i)
    if (const auto contacts = poses[i].isOnWay ? std::vector<Resting::Contact>()
                                               : cell.resting.contacts(poses[i].pose, kRestingTolerance);
        !contacts.empty())
      return CarryFault{
          fmt::format("the object touches {}, where `lift` asks that it be carried", contacts.front().support->name),
          poses[i].waypoint};
  return {};
}

}  // namespace ompl::bimanual::detail
