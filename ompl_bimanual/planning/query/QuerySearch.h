#pragma once

#include <map>
#include <set>

#include "ompl_bimanual/planning/query/Guesses.h"
#include "ompl_bimanual/planning/query/Route.h"

namespace ompl::bimanual::detail {

/// What a query knows beforehand. Either may be null.
struct Knowledge {
  const CertificateData* roadmap = nullptr;
  const GraspableSet* graspable = nullptr;
};

/// One search for a route: a LazySearch over the stored, the new and the guessed edges that its settings allow.
class QuerySearch {
 public:
  QuerySearch(const SearchContext& context, const Knowledge& known, Random random);

  /// The first route that is built whole.
  std::optional<Route> findFirst();
  /// Looks for routes that are better than `best`, whose motions may be part of them. `receive` gets each that is
  /// found.
  void improve(const Route& best, const std::function<void(Route)>& receive);

  /// After a search that failed: an end from which the roadmap's main group of patches was not reached, or null.
  const End* detachedEnd() const;
  /// Leaves this with no graph.
  QueryGraph takeGraph() { return std::move(graph_); }

 private:
  /// The quickest way that has no guesses, after others have been proposed in place of those before it.
  std::optional<Way> nextRefinedWay();
  /// Returns whether it added an edge.
  bool proposeRefined(const Way& way);
  void adopt(const Route& route);
  /// A way as runs of arcs that are timed as one, such as two transits in a row.
  std::vector<Way> runsOf(const Way& way);
  Route routeOf(const Way& way);
  /// Optimises and times it, and gives its edges their true weights.
  Route evaluate(const Way& way);

  const SearchContext context_;
  QueryGraph graph_;
  Random random_;
  LazySearch lazy_;
  NewMotions motions_;
  std::unique_ptr<StoredEdges> stored_;
  Guesses guesses_;

  int refinementsLeft_;
  /// Transfers whose holds have been chosen again, by their last vertices.
  std::set<int> refined_;
  /// What each run of arcs comes to, so that it is timed once.
  std::map<Way, Route> runs_;
};

}  // namespace ompl::bimanual::detail
