#pragma once

#include <functional>
#include <memory>

#include <deque>
#include "ompl_bimanual/planning/certificate/Graph.h"
#include "ompl_bimanual/planning/query/Edge.h"

namespace ompl::bimanual::detail {

/// Arcs of a Graph, each beginning where the last ends.
using Way = std::vector<int>;

/// A state, with the arms that hold the object there.
struct Vertex {
  Configuration state;
  HoldMode mode{};
};

/// The roadmap, and all that a query adds to it.
class QueryGraph {
 public:
  /// The roadmap's vertices, which are called junctions, and its edges are unpacked only when they are asked for.
  struct Stored {
    Graph graph{};
    std::vector<double> seconds{};
    std::function<std::optional<Vertex>(int)> junction{};
  };

  QueryGraph() = default;
  explicit QueryGraph(Stored stored);

  const Graph& graph() const { return graph_; }
  int junctions() const { return junctions_; }

  /// Some vertices have no state: the one that all goals lead to, and landings whose holds are not chosen yet.
  std::optional<Vertex> vertex(int index) const {
    return index < junctions_ ? junction_(index) : added_[index - junctions_];
  }
  std::optional<Configuration> stateOf(int index) const;
  int addVertex(std::optional<Vertex> vertex = {});

  /// Returns its index.
  int add(int from, int to, double seconds, Edge::Stage stage, std::unique_ptr<Edge> edge);
  void remove(int edge) { seconds_[edge] = INFINITY; }
  void removeEdgesAt(int vertex);
  /// One that is built or proposed.
  bool hasEdgeBetween(int from, int to) const;

  double secondsOf(int edge) const { return seconds_[edge]; }
  double secondsOf(const Way& way) const;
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
  /// To every vertex, on edges that are built or proposed. Infinite for one that those do not lead to.
  std::vector<double> secondsFrom(int vertex) const;

 private:
  /// Dijkstra's search, without the vertices from which the goal cannot be reached by `limit`.
  std::vector<double> distancesFrom(int vertex, Edge::Stage last, double limit, std::vector<int>& cameBy) const;

  Graph graph_;
  int junctions_ = 0;
  std::function<std::optional<Vertex>(int)> junction_;
  std::deque<std::optional<Vertex>> added_;
  std::vector<double> seconds_;
  std::vector<Edge::Stage> stages_;
  std::vector<std::unique_ptr<Edge>> edges_;
  int goal_ = 0;
  std::vector<double> toGo_;
  double lastSeconds_ = 0;
};

}  // namespace ompl::bimanual::detail
