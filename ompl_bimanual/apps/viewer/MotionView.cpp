#include "ompl_bimanual/apps/viewer/MotionView.h"

#include "ompl_bimanual/apps/viewer/Track.h"
#include "ompl_bimanual/io/plans/PlanJson.h"

namespace ompl::bimanual::detail {
namespace {

/// "typeA" if the object never leaves its level, "typeB" if it ends in another class, and otherwise "carry".
const char* transferKind(const CellModel& cell, const Waypoints& states) {
  const auto levelAt = [&](const Configuration& state) { return cell.resting.levelOf(state.object); };
  const auto first = levelAt(states.front());
  const auto last = levelAt(states.back());
  if (first && last && first->placementClass != last->placementClass) return "typeB";
  return first && std::ranges::all_of(states, [&](const Configuration& state) { return levelAt(state) == first; })
             ? "typeA"
             : "carry";
}

Json endView(const CellModel& cell, const Places& places, const Pose& object) {
  const auto level = cell.resting.levelOf(object);
  return {{"name", places.nameOf(object)}, {"level", level ? Json(places.indexOf(*level)) : Json()}};
}

Json plannedView(const CellModel& cell, const Places& places, const Segment& segment, double start) {
  Waypoints states;
  for (const Waypoint& waypoint : segment.waypoints) states.push_back(waypoint.configuration);
  Json view{{"kind", "transit"},
            {"ends",
             Json::array({endView(cell, places, states.front().object), endView(cell, places, states.back().object)})},
            {"track", trackView(segment.waypoints, start)}};
  if (segment.kind == Segment::Kind::Transfer) view["kind"] = transferKind(cell, states);
  if (segment.kind == Segment::Kind::Regrasp) view.update({{"kind", "regrasp"}, {"holding", segment.holding}});
  return view;
}

}  // namespace

Json stateView(const Configuration& state) {
  Json arms = Json::array();
  for (const Joints& q : state.arms) arms.push_back(std::vector(q.begin(), q.end()));
  return {{"arms", arms}, {"grippers", state.grippers}, {"object", toJson(state.object)}};
}

std::vector<Level> levelsOf(const CellModel& cell, const Plan& plan) {
  std::vector<Level> levels;
  for (const Segment& segment : plan.segments)
    for (const Waypoint* end : {&segment.waypoints.front(), &segment.waypoints.back()})
      if (const auto level = cell.resting.levelOf(end->configuration.object)) levels.push_back(*level);
  return levels;
}

Json planView(const CellModel& cell, const Places& places, const Plan& plan, double start) {
  Json segments = Json::array();
  for (const Segment& segment : plan.segments) segments.push_back(plannedView(cell, places, segment, start));
  return segments;
}

Json storedMotionView(const CellModel& cell, const Places& places, const Waypoints& motion,
                      const std::array<Level, 2>& levels) {
  constexpr double kRadiansPerSecond = 2;  // of both arms together
  std::vector<Waypoint> waypoints;
  double time = 0;
  for (std::size_t i = 0; i < motion.size(); ++i) {
    if (i > 0) time += jointTravel(motion[i - 1], motion[i]) / kRadiansPerSecond;
    waypoints.push_back({time, motion[i]});
  }
  Json ends = Json::array();
  for (const Level& level : levels) ends.push_back({{"name", places.nameOf(level)}, {"level", places.indexOf(level)}});
  return {{"kind", transferKind(cell, motion)}, {"ends", std::move(ends)}, {"track", trackView(waypoints)}};
}

}  // namespace ompl::bimanual::detail
