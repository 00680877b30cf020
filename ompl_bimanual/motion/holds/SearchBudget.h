#pragma once

#include <algorithm>

namespace ompl::bimanual::detail {

/// Pairs of holds that may fail on a path that is only one candidate of many.
constexpr int kProbePairs = 30;

/// How long each search for one motion goes on before it gives up. Work is counted, never timed, so that results
/// repeat.
struct SearchBudget {
  /// For a search that has failed `round` times. It doubles every other round, five times at most.
  static SearchBudget ofRound(int round) { return {1 << std::min(round / 2, 5)}; }

  /// For a transit between two patches. There are other hubs to try, so the first round soon gives up on one.
  static SearchBudget ofHub(int round) {
    return {.nearTransitSamples = 100,
            .transitSamples = round == 0 ? 0 : 200 << std::min(round, 3),
            .transitShortcuts = 10};
  }

  /// The same, for a transit that has others to take its place.
  SearchBudget brief() const {
    SearchBudget least = ofHub(0);
    least.opensNarrowly = opensNarrowly;
    return least;
  }

  /// Pairs of holds that may fail on a path that has to work.
  int pairs() const { return 100 * scale; }
  /// Samples of (x, y, θ) for a slide that cannot go straight. Each costs a search for holds, so they are few.
  int slideSamples() const { return 100 * scale; }

  /// What counts are multiplied by.
  int scale = 1;
  /// Samples for a transit that strays little from its straight line. Most need no more, and are shorter for it.
  int nearTransitSamples = 200;
  /// Samples for a transit in the whole joint space: enough to get round an object that fills the table.
  int transitSamples = 600 * scale;
  /// Tries to straighten a transit; more gain under 1%.
  int transitShortcuts = 50;
  /// The grippers open no further than they need, which is quicker. A stored transit must suit any grasp before it.
  bool opensNarrowly = false;
  /// Iterations of CCPlanner on one pair of holds, after which another pair is the better bet.
  int treeIterations = 100 * scale;
};

}  // namespace ompl::bimanual::detail
