#include "ompl_bimanual/apps/viewer/MotionView.h"

#include "ompl_bimanual/apps/viewer/Track.h"
#include "ompl_bimanual/io/plans/PlanJson.h"
#include "ompl_bimanual/validity/replay/LoadJudge.h"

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

Json effortsView(const CellModel& cell, const Plan& plan) {
  constexpr int kMostSamples = 600;
  if (!cell.arm(0).limitsEffort && !cell.arm(1).limitsEffort) return {};
  LoadJudge judge(cell);
  std::vector<double> times;
  std::vector<std::array<Joints, 2>> efforts;
  for (const Segment& segment : plan.segments) {
    const std::vector<Waypoint>& waypoints = segment.waypoints;
    if (segment.kind == Segment::Kind::Transit)
      judge.letGo();
    else
      judge.grasp(waypoints.front().configuration,
                  segment.kind == Segment::Kind::Regrasp ? std::optional(segment.holding) : std::nullopt);
    for (std::size_t i = 1; i < waypoints.size(); ++i) {
      if (!times.empty() && waypoints[i].time < times.back() + plan.duration() / kMostSamples) continue;
      times.push_back(waypoints[i].time);
      efforts.push_back(judge.effortsAt(waypoints[i - 1].configuration.object, waypoints[i]));
    }
  }
  Json joints = Json::array();
  for (int a = 0; a < 2; ++a) {
    // The first arm's effort at a shared joint is that of both.
    for (int j = a == 0 ? 0 : cell.arm(a).sharedJoints; j < cell.arm(a).size(); ++j) {
      const Joint& joint = cell.arm(a).joints[j];
      if (!std::isfinite(joint.effort)) continue;
      Json values = Json::array();
      for (const auto& at : efforts) values.push_back(std::round(100 * at[a][j]) / 100);
      joints.push_back({{"name", cell.arm(a).name + "/" + joint.name},
                        {"slides", joint.slides},
                        {"limit", joint.effort},
                        {"values", std::move(values)}});
    }
  }
  return {{"times", times}, {"joints", std::move(joints)}};
}

}  // namespace ompl::bimanual::detail
