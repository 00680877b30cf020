#pragma once

#include "ompl_bimanual/planning/certificate/Graph.h"
#include "ompl_bimanual/planning/certificate/Roadmap.h"

namespace ompl::bimanual::detail {

/// The roadmap for searching. Its vertices are the junctions: the nodes at which a transit or a transfer ends.
struct RoadmapGraph {
  struct Motion {
    enum class Kind : std::uint8_t { Slide, Transit, Transfer };

    Kind kind;
    int index;  ///< Among the transits of the level, or the transfers.
  };

  RoadmapGraph() = default;
  RoadmapGraph(const StoredMotions& stored, const Roadmap& roadmap);

  int junctionAt(const NodeId& id) const {
    return static_cast<int>(std::ranges::lower_bound(junctions, id) - junctions.begin());
  }
  /// The first junction of a patch, and one past its last.
  std::pair<int, int> junctionsOf(int level, int patch) const {
    return {junctionAt({level, patch, 0}), junctionAt({level, patch + 1, 0})};
  }

  std::vector<NodeId> junctions;  ///< In rising order.
  Graph graph;
  /// For each edge, with an estimate of its seconds.
  std::vector<Motion> motions;
  std::vector<double> seconds;
};

/// What a slide between two states of one patch should take, in seconds.
double estimateSlide(const Robot& robot, const Configuration& from, const Configuration& to);

}  // namespace ompl::bimanual::detail
