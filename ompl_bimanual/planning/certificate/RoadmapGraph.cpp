#include "ompl_bimanual/planning/certificate/RoadmapGraph.h"

#include "ompl_bimanual/motion/transit/Transit.h"

namespace ompl::bimanual::detail {
namespace {

/// As if it went straight, and then what its detour adds.
double estimateStored(const Robot& robot, const Configuration& from, const PackedJoints& waypoints,
                      const Configuration& to) {
  constexpr double kPerDetour = 1.5;
  constexpr double kMovesPerCorner = 0.1;
  double detour = 0;
  const std::size_t columns = robot.arm(0).size() + robot.arm(1).size();
  for (int a = 0; a < 2; ++a) {
    const Pace& pace = robot.paces[a];
    Joints last = from.arms[a];
    double cruising = -pace.cruising(last, to.arms[a]);
    for (std::size_t i = a == 0 ? 0 : robot.arm(0).size(); i < waypoints.size(); i += columns) {
      const Joints next =
          from.arms[a] +
          kPackedUnit * Eigen::Map<const Eigen::VectorX<std::int16_t>>(&waypoints[i], last.size()).cast<double>();
      cruising += pace.cruising(last, next);
      last = next;
    }
    detour = std::max(detour, cruising + pace.cruising(last, to.arms[a]));
  }
  return estimateTransit(robot, from, to) + kPerDetour * detour +
         kMovesPerCorner * robot.shortMoveSeconds() * static_cast<double>(waypoints.size()) /
             static_cast<double>(columns);
}

}  // namespace

RoadmapGraph::RoadmapGraph(const StoredMotions& stored, const Roadmap& roadmap) {
  const Robot& robot = stored.search().cell.robot;
  for (const LevelRoadmap& level : roadmap.levels)
    for (const StoredTransit& transit : level.transits)
      if (transit.from) junctions.insert(junctions.end(), {*transit.from, transit.to});
  for (const StoredTransfer& transfer : roadmap.transfers)
    junctions.insert(junctions.end(), transfer.ends.begin(), transfer.ends.end());
  std::ranges::sort(junctions);
  junctions.erase(std::ranges::unique(junctions).begin(), junctions.end());
  graph = Graph(static_cast<int>(junctions.size()));
  const auto stateAt = [&](const NodeId& id) { return stored.seedAt(roadmap.patchOf(id), id.node); };
  const auto add = [&](int from, int to, Motion motion, double estimate) {
    graph.addEdge(from, to);
    motions.push_back(motion);
    seconds.push_back(estimate);
  };

  Waypoints earlier;  // in the same patch
  for (int junction = 0; junction < graph.vertices(); ++junction) {
    int other = junctionsOf(junctions[junction].level, junctions[junction].patch).first;
    if (other == junction) earlier.clear();
    const Configuration state = stateAt(junctions[junction]);
    for (const Configuration& from : earlier)
      add(other++, junction, {Motion::Kind::Slide, 0}, estimateSlide(robot, from, state));
    earlier.push_back(state);
  }
  for (const LevelRoadmap& level : roadmap.levels) {
    for (int index = 0; index < std::ssize(level.transits); ++index) {
      const StoredTransit& transit = level.transits[index];
      if (!transit.from) continue;
      add(junctionAt(*transit.from), junctionAt(transit.to), {Motion::Kind::Transit, index},
          estimateStored(robot, stateAt(*transit.from), transit.waypoints, stateAt(transit.to)));
    }
  }
  for (int index = 0; index < std::ssize(roadmap.transfers); ++index) {
    const StoredTransfer& transfer = roadmap.transfers[index];
    add(junctionAt(transfer.ends[0]), junctionAt(transfer.ends[1]), {Motion::Kind::Transfer, index},
        Pace::along(robot.paces, transfer.motion));
  }
}

double estimateSlide(const Robot& robot, const Configuration& from, const Configuration& to) {
  // The joints of a slide run on curves, which take longer than their chords.
  constexpr double kOverChord = 1.3;
  return kOverChord *
         std::max(robot.paces[0].between(from.arms[0], to.arms[0]), robot.paces[1].between(from.arms[1], to.arms[1]));
}

}  // namespace ompl::bimanual::detail
