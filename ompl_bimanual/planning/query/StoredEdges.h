#pragma once

#include "ompl_bimanual/planning/certificate/CertificateData.h"
#include "ompl_bimanual/planning/query/NewMotions.h"

namespace ompl::bimanual::detail {

/// The certificate's motions as edges of a query's graph. They are checked again when they are built, since the file
/// may be wrong, and the query may have brought obstacles or rules.
class StoredEdges {
 public:
  /// What a query's graph starts as. The cell and the certificate must outlive it.
  static QueryGraph::Stored graphOf(const CellModel& cell, const CertificateData& data);

  StoredEdges(const SearchContext& context, QueryGraph& graph, NewMotions& motions, const CertificateData& data);

  /// Do edges that are built or proposed lead from there to the certificate's main group of patches?
  bool isAttached(int vertex) const;

  /// For a vertex with the object at rest: follows the holds of the patches nearby to its pose, and proposes a transit
  /// to each pair, with slides from there to the patch's junctions.
  void attach(int vertex);
  /// The junctions at which stored transfers end, with the object's poses.
  std::vector<std::pair<int, Pose>> transferEnds() const;

 private:
  class StoredEdge;
  class SlideEdge;

  /// A patch's holds on the object at some pose.
  struct Attachment {
    NodeId nearest;
    int failures = 0;
  };

  Pose poseAt(const NodeId& id) const;
  const NodeId& nodeOf(int vertex) const;
  std::vector<std::pair<NodeId, Configuration>> holdsNear(const Pose& pose) const;
  void removeBlockedJunctions();
  void removeUnsteadyLevels();

  const SearchContext& context_;
  QueryGraph& graph_;
  NewMotions& motions_;
  const CertificateData& data_;
  Search search_;
  StoredMotions stored_;
  std::map<int, Attachment> attachments_;  // by vertex
};

}  // namespace ompl::bimanual::detail
