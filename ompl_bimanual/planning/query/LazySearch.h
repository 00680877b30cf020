#pragma once

#include <set>

#include "ompl_bimanual/planning/query/Guesses.h"

namespace ompl::bimanual::detail {

/// What a query knows beforehand. Either may be null.
struct Knowledge {
  const CertificateData* roadmap;
  const GraspableSet* graspable;
};

/// Takes the quickest way by the edges' estimates, builds what is not built of it, corrects the weights, and repeats.
/// This is LazySP (Dellin and Srinivasa, 2016). An Effort says which edges there are, and how many may be built.
class LazySearch {
 public:
  /// Gets each route that is found.
  using Receiver = std::function<void(Route)>;

  LazySearch(const Problem& problem, Search& search, const LocalPlanners& planners, const Objective& objective,
             const Knowledge& known, const Effort& effort, EndHolds& holds, Random random);

  /// The first way that is built whole.
  std::optional<Waypoints> findFirst();
  /// Looks for routes that are better than `best`, whose pieces may be part of them.
  void improve(const Route& best, const Receiver& receive);

  bool hasGuessed() const { return guesses_.holdsAt(0) != nullptr; }
  /// After a search that failed: might the start (0) or the goal (1) still get to the main group of patches?
  bool isAttached(int end) const { return graph_.reachesRoadmap(end == 0 ? motions_.start : motions_.sink); }
  /// Leaves this with no graph.
  QueryGraph takeGraph() { return std::move(graph_); }

 private:
  /// Builds guesses until the quickest way has none, or no more may be built.
  std::optional<Way> nextWay();
  void buildGuesses(Way way);
  /// Returns whether all could be built.
  bool buildMotions(const Way& way);
  void build(const std::vector<int>& edges);

  /// Each returns whether it added an edge.
  bool proposeShortcuts(const Way& way);
  bool proposeRefined(const Way& way);
  void adopt(const Route& route);

  Waypoints motionOf(int arc);
  /// Optimises and times it, and gives its edges their true weights.
  Route evaluate(const Way& way);

  SearchContext context_;
  QueryGraph& graph_;
  Effort& effort_;
  Random random_;
  NewMotions motions_;
  std::unique_ptr<StoredEdges> stored_;
  Guesses guesses_;
  std::set<std::pair<int, int>> shortcuts_;
  /// Transfers whose holds have been chosen again, by their last vertices.
  std::set<int> refined_;
  /// Runs of arcs that make up whole pieces.
  std::map<Way, Route> parts_;
};

}  // namespace ompl::bimanual::detail
