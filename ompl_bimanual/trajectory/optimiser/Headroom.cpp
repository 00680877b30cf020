#include "ompl_bimanual/trajectory/optimiser/Headroom.h"

#include <algorithm>
#include <optional>

#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// Goes by a ball around the object, so it errs towards a higher one.
std::optional<double> floorUnder(const CellModel& cell, const Pose& object) {
  const double lowest = cell.object.hull.lowest(object);
  const Vector3 com = apply(object, cell.object.load.com);
  std::optional<double> floor;
  for (const Support& support : cell.scene.supports) {
    const Vector3 local = support.pose.linear().transpose() * (com - support.pose.translation());
    const double top = topOf(support) + cell.scene.settings.lift;
    if ((local.cwiseAbs() - support.size / 2).head<2>().cwiseMax(0).norm() < cell.object.radius &&
        top < lowest + 2 * kRestingTolerance)
      floor = std::max(floor.value_or(top), top);
  }
  return floor;
}

}  // namespace

std::vector<bool> fixedVerticesOf(const CellModel& cell, const Waypoints& states, QuasiStaticCheck& statics) {
  const auto count = std::ssize(states);
  std::vector<bool> fixed(count);
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    const Pose& object = states[i].object;
    const auto floor = floorUnder(cell, object);
    const bool leans =
        floor && cell.object.hull.lowest(object) < *floor + kRestingTolerance && !statics.carries(states[i]);
    // Two more on each side, since the spline turns off half an edge before the last of them.
    if (leans || cell.rules.wayAt(object))
      std::fill(fixed.begin() + std::max<std::ptrdiff_t>(0, i - 2), fixed.begin() + std::min(count, i + 3), true);
  }
  fixed.front() = fixed.back() = true;
  return fixed;
}

std::vector<Headroom> headroomsOf(const CellModel& cell, const Waypoints& states, const std::vector<bool>& fixed) {
  constexpr double kWantedMetres = 0.01;
  constexpr double kWantedClimb = 0.15;
  const auto stepTo = [&](std::size_t i) {
    return metresBetween(states[i - 1].object, states[i].object) +
           cell.object.radius * radiansBetween(states[i - 1].object, states[i].object);
  };
  std::vector<double> ways(states.size(), 0);
  for (std::size_t i = 1; i < states.size(); ++i) ways[i] = fixed[i] ? 0 : ways[i - 1] + stepTo(i);
  std::vector<Headroom> headrooms(states.size());
  for (std::size_t i = states.size() - 2; i > 0; --i) {
    ways[i] = std::min(ways[i], ways[i + 1] + stepTo(i + 1));
    if (const auto floor = fixed[i] ? std::nullopt : floorUnder(cell, states[i].object))
      headrooms[i] = {*floor, std::clamp(kWantedClimb * ways[i], kPlanningMargin, kWantedMetres)};
  }
  return headrooms;
}

}  // namespace ompl::bimanual::detail
