#pragma once

#include "ompl_bimanual/planning/query/QueryGraph.h"

namespace ompl::bimanual::detail {

/// Takes the quickest way by the edges' estimates, builds what is not built of it, removes what fails, and repeats.
/// This is LazySP (Dellin and Srinivasa, 2016). It knows nothing of robots: each edge builds itself, and may add
/// others.
class LazySearch {
 public:
  struct Options {
    /// Guesses and expansions that may be built. Once they are used up, ways with such edges are passed over.
    int guesses = 0;
    bool isParallel = true;
    StopCondition stop = never;
  };

  /// The graph must be aimed at its goal before a search.
  LazySearch(QueryGraph& graph, Options options, Random random)
      : graph_(graph), options_(std::move(options)), guessesLeft_(options_.guesses), random_(random) {}

  /// The first way that is built whole, unless so many have failed before it.
  std::optional<Way> findWay(int start, int mostFailures);

  /// Builds guesses until the quickest way has none, and returns that.
  std::optional<Way> nextWay(int start);
  /// Builds its proposed edges. Returns whether all could be.
  bool build(const Way& way);

  void allowGuesses(int more) { guessesLeft_ += more; }
  void stopGuessing() { guessesLeft_ = 0; }

 private:
  void buildGuesses(int start, Way way);
  void buildAtOnce(const std::vector<int>& edges);

  QueryGraph& graph_;
  const Options options_;
  int guessesLeft_;
  Random random_;
};

}  // namespace ompl::bimanual::detail
