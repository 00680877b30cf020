#include "ompl_bimanual/viewer/MotionView.h"

#include "ompl_bimanual/trajectory/LoadJudge.h"
#include "ompl_bimanual/trajectory/PlanJson.h"

namespace ompl::bimanual::detail {
namespace {

Json waypointView(double time, const Configuration& state) {
  Json view = stateView(state);
  view["t"] = time;
  return view;
}

/// Null if the object does not lie on a stable face.
Json classAt(const CellModel& cell, const Configuration& state) {
  const auto level = cell.resting.levelOf(state.object);
  return level ? Json(level->placementClass) : Json();
}

Json nestAt(const CellModel& cell, const Configuration& state) {
  const auto level = cell.resting.levelOf(state.object);
  return level && level->nest ? Json(cell.scene.nests[*level->nest].name) : Json();
}

Json segmentView(const CellModel& cell, const char* kind, const Configuration& first, const Configuration& last,
                 const Json& waypoints) {
  return {{"kind", kind},
          {"classes", Json::array({classAt(cell, first), classAt(cell, last)})},
          {"nests", Json::array({nestAt(cell, first), nestAt(cell, last)})},
          {"waypoints", waypoints}};
}

const char* kindOf(const CellModel& cell, const Segment& segment) {
  if (segment.kind == Segment::Kind::Transit) return "transit";
  if (segment.kind == Segment::Kind::Regrasp) return "regrasp";
  const auto levelAt = [&](const Waypoint& waypoint) { return cell.resting.levelOf(waypoint.configuration.object); };
  const auto start = levelAt(segment.waypoints.front());
  const bool staysInClass =
      start && std::ranges::all_of(segment.waypoints, [&](const Waypoint& at) { return levelAt(at) == start; });
  return staysInClass ? "typeA" : "typeB";
}

}  // namespace

Json stateView(const Configuration& state) {
  Json arms = Json::array();
  for (const Joints& q : state.arms) arms.push_back(std::vector(q.begin(), q.end()));
  return {{"arms", arms}, {"grippers", state.grippers}, {"object", toJson(state.object)}};
}

Json planView(const CellModel& cell, const Plan& plan) {
  Json segments = Json::array();
  for (const Segment& segment : plan.segments) {
    Json waypoints = Json::array();
    for (const Waypoint& waypoint : segment.waypoints)
      waypoints.push_back(waypointView(waypoint.time, waypoint.configuration));
    segments.push_back(segmentView(cell, kindOf(cell, segment), segment.waypoints.front().configuration,
                                   segment.waypoints.back().configuration, waypoints));
  }
  return segments;
}

Json storedMotionView(const CellModel& cell, const Waypoints& motion) {
  constexpr double kRadiansPerSecond = 2;  // of both arms together
  Json waypoints = Json::array();
  double time = 0;
  for (std::size_t i = 0; i < motion.size(); ++i) {
    if (i > 0) time += jointTravel(motion[i - 1], motion[i]) / kRadiansPerSecond;
    waypoints.push_back(waypointView(time, motion[i]));
  }
  return segmentView(cell, "typeB", motion.front(), motion.back(), waypoints);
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
    for (int j = 0; j < cell.arm(a).size(); ++j) {
      const Joint& joint = cell.arm(a).joints[j];
      if (!std::isfinite(joint.effort)) continue;
      Json values = Json::array();
      for (const auto& at : efforts) values.push_back(std::round(100 * at[a][j]) / 100);
      joints.push_back(
          {{"name", cell.arm(a).name + "/" + joint.name}, {"limit", joint.effort}, {"values", std::move(values)}});
    }
  }
  return {{"times", times}, {"joints", std::move(joints)}};
}

}  // namespace ompl::bimanual::detail
