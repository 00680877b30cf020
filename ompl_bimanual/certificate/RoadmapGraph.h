#pragma once

#include "ompl_bimanual/certificate/Roadmap.h"

namespace ompl::bimanual::detail {

/// The roadmap for searching. Its vertices are the ports: the sites at which a transit or a transfer ends.
struct RoadmapGraph {
  struct Edge {
    /// An attachment belongs to a query, and joins one of its ends to a port.
    enum class Kind : std::uint8_t { Slide, Transit, Transfer, Attachment };

    Kind kind;
    int from;
    int to;
    /// Among the transits of the level, the transfers, or the query's attachments.
    int index;
    double seconds;  ///< An estimate. Infinite takes the edge out.
  };

  RoadmapGraph() = default;
  RoadmapGraph(const StoredMotions& motions, const Roadmap& roadmap);

  /// The first port of a patch, and one past its last.
  std::pair<int, int> portsOf(int level, int patch) const;

  std::vector<Site> ports;  ///< In rising order.
  std::vector<Edge> edges;
};

/// What a slide between two states of one patch should take, in seconds.
double estimateSlide(const Robot& robot, const Configuration& from, const Configuration& to);

/// An edge, run in one direction.
struct Crossing {
  int edge;
  bool backwards;
};

/// The quickest way between two of `vertices`, if there is one.
std::optional<std::vector<Crossing>> quickestWay(std::span<const RoadmapGraph::Edge> edges, int vertices, int from,
                                                 int to);

}  // namespace ompl::bimanual::detail
