#pragma once

#include <boost/graph/graph_traits.hpp>
#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/iterator_facade.hpp>
#include <utility>
#include <vector>

namespace ompl::bimanual::detail {

/// An undirected graph that models Boost.Graph's IncidenceGraph and VertexListGraph.
///
/// It is two flat arrays, because each query copies the roadmap and adds to it. Boost's adjacency_list would allocate
/// for each edge, and its compressed graph cannot grow. Edge e has the arc 2 e forwards, and 2 e + 1 backwards.
class Graph {
 public:
  class ArcIterator : public boost::iterator_facade<ArcIterator, int, boost::forward_traversal_tag, int> {
   public:
    ArcIterator() = default;
    ArcIterator(const Graph& graph, int arc) : graph_(&graph), arc_(arc) {}

    int dereference() const { return arc_; }
    bool equal(const ArcIterator& other) const { return arc_ == other.arc_; }
    void increment() { arc_ = graph_->arcs_[arc_].next; }

   private:
    const Graph* graph_ = nullptr;
    int arc_ = kNone;
  };

  explicit Graph(int vertices = 0) : firstArcs_(vertices, kNone) {}

  int vertices() const { return static_cast<int>(firstArcs_.size()); }
  int edges() const { return static_cast<int>(arcs_.size()) / 2; }
  int head(int arc) const { return arcs_[arc].head; }
  int tail(int arc) const { return arcs_[arc ^ 1].head; }

  int addVertex() {
    firstArcs_.push_back(kNone);
    return vertices() - 1;
  }
  int addEdge(int from, int to) {
    for (const auto& [own, other] : {std::pair(from, to), {to, from}})
      arcs_.push_back({other, std::exchange(firstArcs_[own], static_cast<int>(arcs_.size()))});
    return edges() - 1;
  }

  // NOLINTBEGIN(readability-identifier-naming): Boost's names
  using vertex_descriptor = int;
  using edge_descriptor = int;
  using out_edge_iterator = ArcIterator;
  using directed_category = boost::undirected_tag;
  using edge_parallel_category = boost::allow_parallel_edge_tag;
  using vertex_iterator = boost::counting_iterator<int>;
  struct traversal_category : boost::incidence_graph_tag, boost::vertex_list_graph_tag {};

  friend int source(int arc, const Graph& graph) { return graph.tail(arc); }
  friend int target(int arc, const Graph& graph) { return graph.head(arc); }
  friend std::pair<vertex_iterator, vertex_iterator> vertices(const Graph& graph) { return {0, graph.vertices()}; }
  friend int num_vertices(const Graph& graph) { return graph.vertices(); }
  friend std::pair<ArcIterator, ArcIterator> out_edges(int vertex, const Graph& graph) {
    return {{graph, graph.firstArcs_[vertex]}, {graph, kNone}};
  }
  // NOLINTEND(readability-identifier-naming)

 private:
  static constexpr int kNone = -1;

  struct Arc {
    int head;
    int next;  ///< With the same tail.
  };

  std::vector<int> firstArcs_;
  std::vector<Arc> arcs_;
};

}  // namespace ompl::bimanual::detail
