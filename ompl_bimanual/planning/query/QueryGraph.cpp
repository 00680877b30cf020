#include "ompl_bimanual/planning/query/QueryGraph.h"

#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <boost/property_map/function_property_map.hpp>

namespace ompl::bimanual::detail {

QueryGraph::QueryGraph(Stored stored)
    : graph_(std::move(stored.graph)),
      junctions_(graph_.vertices()),
      junction_(std::move(stored.junction)),
      seconds_(std::move(stored.seconds)),
      stages_(seconds_.size(), Edge::Stage::Proposed),
      edges_(seconds_.size()),
      toGo_(junctions_) {}

std::optional<Configuration> QueryGraph::stateOf(int index) const {
  const auto stateIn = [](const std::optional<Vertex>& own) { return own ? std::optional(own->state) : std::nullopt; };
  return index < junctions_ ? stateIn(junction_(index)) : stateIn(added_[index - junctions_]);
}

int QueryGraph::addVertex(std::optional<Vertex> vertex) {
  added_.push_back(std::move(vertex));
  toGo_.push_back(0);
  return graph_.addVertex();
}

int QueryGraph::add(int from, int to, double seconds, Edge::Stage stage, std::unique_ptr<Edge> edge) {
  std::tie(edge->from, edge->to) = std::pair(from, to);
  edges_.push_back(std::move(edge));
  seconds_.push_back(seconds);
  stages_.push_back(stage);
  // Only the two ends learn of the new way, which is why a search that finds none looks again without limit.
  toGo_[from] = std::min(toGo_[from], seconds + toGo_[to]);
  toGo_[to] = std::min(toGo_[to], seconds + toGo_[from]);
  return graph_.addEdge(from, to);
}

void QueryGraph::removeEdgesAt(int vertex) {
  for (auto [arc, end] = out_edges(vertex, graph_); arc != end; ++arc) remove(*arc / 2);
}

bool QueryGraph::hasEdgeBetween(int from, int to) const {
  const auto [first, end] = out_edges(from, graph_);
  return std::any_of(first, end,
                     [&](int arc) { return graph_.head(arc) == to && stages_[arc / 2] <= Edge::Stage::Proposed; });
}

Edge& QueryGraph::edge(int index) {
  std::unique_ptr<Edge>& edge = edges_[index];
  if (!edge) {
    edge = makeStored(index);
    std::tie(edge->from, edge->to) = std::pair(graph_.tail(2 * index), graph_.head(2 * index));
  }
  return *edge;
}

std::vector<double> QueryGraph::distancesFrom(int vertex, Edge::Stage last, double limit,
                                              std::vector<int>& cameBy) const {
  constexpr double kNever = INFINITY;
  std::vector<double> distances(graph_.vertices(), kNever);
  distances[vertex] = 0;
  cameBy.resize(distances.size());
  const auto weightOf = [&](int arc) {
    const double seconds = seconds_[arc / 2];
    const bool isTooFar = distances[graph_.tail(arc)] + seconds + toGo_[graph_.head(arc)] > limit;
    return isTooFar || stages_[arc / 2] > last ? kNever : seconds;
  };
  boost::dijkstra_shortest_paths_no_color_map_no_init(
      graph_, vertex, boost::dummy_property_map(), distances.data(), boost::make_function_property_map<int>(weightOf),
      boost::typed_identity_property_map<int>(), std::less<>(), std::plus<>(), kNever, 0.0,
      boost::make_dijkstra_visitor(boost::record_edge_predecessors(cameBy.data(), boost::on_edge_relaxed())));
  return distances;
}

void QueryGraph::aimAt(int goal) {
  std::vector<int> cameBy;
  goal_ = goal;
  toGo_ = distancesFrom(goal, Edge::Stage::Expansion, INFINITY, cameBy);
  lastSeconds_ = 0;
}

std::optional<Way> QueryGraph::quickestWay(int start, Edge::Stage last) {
  std::vector<int> cameBy;
  // The next way is seldom much slower than the last.
  for (const double slack : {1.1, 1.5, double{INFINITY}}) {
    const double limit = std::isinf(slack) ? slack : slack * std::max(lastSeconds_, toGo_[start]);
    const double seconds = distancesFrom(start, last, limit, cameBy)[goal_];
    if (std::isinf(seconds)) continue;
    lastSeconds_ = seconds;
    Way way;
    for (int vertex = goal_; vertex != start; vertex = graph_.tail(way.back())) way.push_back(cameBy[vertex]);
    std::ranges::reverse(way);
    return way;
  }
  return std::nullopt;
}

double QueryGraph::secondsOf(const Way& way) const {
  double seconds = 0;
  for (const int arc : way) seconds += seconds_[arc / 2];
  return seconds;
}

std::vector<double> QueryGraph::secondsFrom(int vertex) const {
  std::vector<int> cameBy;
  return distancesFrom(vertex, Edge::Stage::Proposed, INFINITY, cameBy);
}

}  // namespace ompl::bimanual::detail
