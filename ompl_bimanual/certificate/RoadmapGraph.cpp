#include "ompl_bimanual/certificate/RoadmapGraph.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>

#include "ompl_bimanual/transit/Transit.h"

namespace ompl::bimanual::detail {

RoadmapGraph::RoadmapGraph(const StoredMotions& motions, const Roadmap& roadmap) {
  const CellModel& cell = motions.search().cell;
  for (const LevelRoadmap& level : roadmap.levels)
    for (const StoredTransit& transit : level.transits)
      if (transit.from) ports.insert(ports.end(), {*transit.from, transit.to});
  for (const StoredTransfer& transfer : roadmap.transfers)
    ports.insert(ports.end(), transfer.ends.begin(), transfer.ends.end());
  std::ranges::sort(ports);
  ports.erase(std::ranges::unique(ports).begin(), ports.end());
  const auto portAt = [&](const Site& site) {
    return static_cast<int>(std::ranges::lower_bound(ports, site) - ports.begin());
  };
  const auto stateAt = [&](const Site& site) { return motions.seedAt(roadmap.patchOf(site), site.node); };

  Waypoints earlier;  // in the same patch
  for (int port = 0; port < std::ssize(ports); ++port) {
    int other = portsOf(ports[port].level, ports[port].patch).first;
    if (other == port) earlier.clear();
    const Configuration state = stateAt(ports[port]);
    for (const Configuration& from : earlier)
      edges.push_back({Edge::Kind::Slide, other++, port, 0, estimateSlide(cell.robot, from, state)});
    earlier.push_back(state);
  }
  for (const LevelRoadmap& level : roadmap.levels) {
    for (int index = 0; index < std::ssize(level.transits); ++index) {
      const StoredTransit& transit = level.transits[index];
      if (!transit.from) continue;
      const int from = portAt(*transit.from);
      const int to = portAt(transit.to);
      const double corners =
          static_cast<double>(transit.waypoints.size()) / static_cast<double>(motions.jointColumns());
      edges.push_back({Edge::Kind::Transit, from, to, index,
                       estimateTransit(cell.robot, stateAt(*transit.from), stateAt(transit.to)) +
                           0.15 * corners * cell.robot.beat()});
    }
  }
  for (int index = 0; index < std::ssize(roadmap.transfers); ++index) {
    const StoredTransfer& transfer = roadmap.transfers[index];
    edges.push_back({Edge::Kind::Transfer, portAt(transfer.ends[0]), portAt(transfer.ends[1]), index,
                     Pace::along(cell.robot.paces, transfer.motion)});
  }
}

std::pair<int, int> RoadmapGraph::portsOf(int level, int patch) const {
  const auto found = std::ranges::equal_range(ports, std::pair(level, patch), {},
                                              [](const Site& site) { return std::pair(site.level, site.patch); });
  return {static_cast<int>(found.begin() - ports.begin()), static_cast<int>(found.end() - ports.begin())};
}

double estimateSlide(const Robot& robot, const Configuration& from, const Configuration& to) {
  // The joints of a slide run on curves, which take longer than their chords.
  constexpr double kOverChord = 1.3;
  return kOverChord *
         std::max(robot.paces[0].between(from.arms[0], to.arms[0]), robot.paces[1].between(from.arms[1], to.arms[1]));
}

std::optional<std::vector<Crossing>> quickestWay(std::span<const RoadmapGraph::Edge> edges, int vertices, int from,
                                                 int to) {
  struct Arc {
    double seconds;
    Crossing crossing;
  };
  using Graph =
      boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Arc, boost::no_property, int, int>;
  std::vector<std::pair<int, int>> ends;
  std::vector<Arc> arcs;
  ends.reserve(2 * edges.size());
  arcs.reserve(2 * edges.size());
  for (int index = 0; index < std::ssize(edges); ++index) {
    const RoadmapGraph::Edge& edge = edges[index];
    if (!std::isfinite(edge.seconds)) continue;
    ends.insert(ends.end(), {{edge.from, edge.to}, {edge.to, edge.from}});
    arcs.insert(arcs.end(), {{edge.seconds, {index, false}}, {edge.seconds, {index, true}}});
  }
  const Graph graph(boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), arcs.begin(), vertices);
  std::vector<Graph::edge_descriptor> cameBy(vertices);
  std::vector<int> cameFrom(vertices);
  const auto recorder = boost::record_edge_predecessors(cameBy.data(), boost::on_edge_relaxed());
  boost::dijkstra_shortest_paths_no_color_map(graph, from,
                                              boost::weight_map(boost::get(&Arc::seconds, graph))
                                                  .predecessor_map(cameFrom.data())
                                                  .visitor(boost::make_dijkstra_visitor(recorder)));
  if (cameFrom[to] == to) return std::nullopt;
  std::vector<Crossing> way;
  for (int vertex = to; vertex != from; vertex = cameFrom[vertex]) way.push_back(graph[cameBy[vertex]].crossing);
  std::ranges::reverse(way);
  return way;
}

}  // namespace ompl::bimanual::detail
