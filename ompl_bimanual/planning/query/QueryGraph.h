#pragma once

#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/query/Edge.h"

namespace ompl::bimanual::detail {

/// Arcs of a Graph, each beginning where the last ends.
using Way = std::vector<int>;

/// The roadmap, and all that a query adds to it.
class QueryGraph {
 public:
  /// Without `certificate`, it starts empty.
  QueryGraph(const CellModel& cell, const CertificateData* certificate);

  const Graph& graph() const { return graph_; }
  int junctions() const { return junctions_; }
  /// Some vertices have no state: the one that all goals lead to, and landings whose holds are not chosen yet.
  std::optional<Configuration> stateOf(int vertex) const;
  int addVertex(const std::optional<Configuration>& state = {});

  /// Returns its index.
  int add(int from, int to, double seconds, Edge::Stage stage, std::unique_ptr<Edge> edge);
  void remove(int edge) { seconds_[edge] = INFINITY; }
  bool hasEdgeBetween(int from, int to) const;
  double secondsOf(int edge) const { return seconds_[edge]; }
  void setSeconds(int edge, double seconds) { seconds_[edge] = seconds; }
  Edge::Stage stageOf(int edge) const { return stages_[edge]; }
  void setBuilt(int edge) { stages_[edge] = Edge::Stage::Built; }
  /// One of the roadmap's is made by `makeStored` when it is first asked for.
  Edge& edge(int index);
  std::function<std::unique_ptr<Edge>(int)> makeStored;

  /// Measures how far each vertex is from `goal`, so that searches can pass over most of the graph. Call it after
  /// adding many edges.
  void aimAt(int goal);
  /// To that goal, on the edges up to the stage `last`.
  std::optional<Way> quickestWay(int start, Edge::Stage last);
  double secondsOf(const Way& way) const;
  /// Do edges that are no guesses lead from there to a junction of the certificate's main group?
  bool reachesRoadmap(int vertex) const;

 private:
  /// Dijkstra's search, without the vertices from which the goal cannot be reached by `limit`.
  std::vector<double> distancesFrom(int vertex, Edge::Stage last, double limit, std::vector<int>& cameBy) const;

  const CellModel& cell_;
  const CertificateData* certificate_;
  Graph graph_;
  int junctions_;
  std::vector<std::optional<Configuration>> states_;  // after the junctions
  std::vector<double> seconds_;
  std::vector<Edge::Stage> stages_;
  std::vector<std::unique_ptr<Edge>> edges_;
  int goal_ = 0;
  std::vector<double> toGo_;
  double lastSeconds_ = 0;
};

}  // namespace ompl::bimanual::detail
