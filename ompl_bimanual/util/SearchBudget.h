#pragma once

#include <algorithm>

namespace ompl::bimanual::detail {

/// How long each search goes on before it gives up. Work is counted, never timed, so that results repeat.
struct SearchBudget {
  /// For a search that has failed `round` times. It doubles every other round, five times at most.
  static SearchBudget ofRound(int round) { return {1 << std::min(round / 2, 5)}; }

  /// What the counts that follow have been multiplied by.
  int scale = 1;
  /// Samples for a transit that strays little from its straight line. Most need no more, and are shorter for it.
  int nearTransitSamples = 200;
  /// Samples for a transit in the whole joint space: enough to get round an object that fills the table.
  int transitSamples = 600 * scale;
  /// Tries to straighten a transit; more gain under 1%.
  int transitShortcuts = 50;
  /// Pairs of holds that may fail on a path that is only one candidate of many.
  int probePairs = 30;
  /// The same on a path that has to work.
  int pairs = 100 * scale;
  /// Samples of (x, y, θ) for a slide that cannot go straight. Each costs a search for holds, so they are few.
  int slideSamples = 100 * scale;
  /// Iterations of CCPlanner on one pair of holds, after which another pair is the better bet.
  int treeIterations = 100 * scale;
};

}  // namespace ompl::bimanual::detail
