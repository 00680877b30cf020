#pragma once

#include "ompl_bimanual/certificate/CertificateData.h"
#include "ompl_bimanual/planners/LocalPlanners.h"

namespace ompl::bimanual::detail {

/// The paper's solution A B A ... B A, from the certificate's own motions.
///
/// Each end is attached to the patches nearby, whose holds are followed to its pose. The graph is searched by
/// estimated seconds, and only the edges of the quickest way are made into motions. Stored ones are checked again,
/// since the file may be wrong and the user may have added a condition. Edges that fail are taken out.
class RoadmapSearch {
 public:
  /// With `straightens`, a slide through a patch first asks for the straight one.
  RoadmapSearch(const Problem& problem, const CertificateData& data, const LocalPlanners& planners, bool straightens);

  /// With `goalClass`, the goal's pose means nothing.
  std::optional<Waypoints> between(const Configuration& start, const Configuration& goal, std::optional<int> goalClass,
                                   const SearchBudget& budget, Random& random);
  /// After a search that failed: might the start (0) or the goal (1) still get into the main group of patches?
  bool isAttached(int end) const;

  /// Does the last way have a motion that was planned anew, round clutter?
  bool wasRepaired() const { return wasRepaired_; }

 private:
  using Edge = RoadmapGraph::Edge;
  /// A patch's holds on the object at an end of the query.
  struct Attachment {
    Site nearest;
    Configuration held;
    int failures = 0;
  };

  struct Trials;

  void attach(int end, const SearchBudget& budget);
  void remove(int edge);
  void attachClass(int placementClass);
  std::vector<Attachment> attachmentsAt(const Pose& pose, const SearchBudget& budget) const;
  const Attachment* attachmentOf(int vertex) const;
  const Site& siteOf(int vertex) const;
  std::optional<Configuration> stateOf(int vertex) const;

  /// Makes motions of the edges of `way` that have had no try, and returns those edges.
  std::vector<int> tryEdges(const std::vector<Crossing>& way, const SearchBudget& budget, std::uint32_t seed,
                            Trials& trials) const;
  std::optional<Waypoints> motionOf(const Edge& edge, const SearchBudget& budget, Random random) const;
  /// Another motion between the ends of an edge that clutter has cut.
  std::optional<Waypoints> repairOf(const Edge& edge, const SearchBudget& budget, Random random) const;
  void removeBuriedPorts();
  std::optional<Waypoints> slideOf(const Edge& edge, const SearchBudget& budget, Random& random) const;

  const CertificateData& data_;
  const LocalPlanners& planners_;
  bool straightens_;
  Search search_;
  StoredMotions motions_;
  /// Vertices are the ports, then the two ends, and then the attachments.
  int firstEnd_;
  std::array<Configuration, 2> ends_;
  std::vector<Attachment> attachments_;
  std::vector<Edge> edges_;
  bool wasRepaired_ = false;
};

}  // namespace ompl::bimanual::detail
