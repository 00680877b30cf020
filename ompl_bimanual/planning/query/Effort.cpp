#include "ompl_bimanual/planning/query/Effort.h"

namespace ompl::bimanual::detail {

Effort Effort::first(int round, bool hasRoadmap) {
  SearchBudget budget = SearchBudget::ofRound(round);
  budget.opensNarrowly = round == 0;
  const int scale = budget.scale;
  // The roadmap is sure to have a way, so a quicker one is looked for only if that is long.
  if (round == 0 && hasRoadmap) {
    constexpr double kLongMoves = 29;
    Effort effort = improving(0);
    effort.budget = budget;
    effort.worthGuessing = kLongMoves;
    effort.sketches = 1;
    effort.failures = Effort().failures;
    return effort;
  }
  return {.budget = budget,
          .growsTrees = round > 0,
          .covers = true,
          .holds = 1.0 * scale,
          .landings = 720 * scale,
          .guesses = 120 * scale,
          .expansions = 6 * scale,
          .carries = 24 * scale,
          .failures = 24 * scale};
}

Effort Effort::certified(int round) {
  Effort effort = first(round, false);
  effort.keepsToRoadmap = true;
  effort.repairs = effort.guessesFromRest = effort.covers = round > 0;
  effort.carries = 0;
  return effort;
}

Effort Effort::improving(int pass) {
  if (pass == 0)
    return {.budget = SearchBudget{}.forQuickMotion(1),
            .landings = 900,
            .optimism = 0.6,
            .guesses = 240,
            .guessesAtOnce = 4,
            .sketches = 2,
            .expansions = 6,
            .carries = 24,
            .refinements = 1,
            .shifts = 16,
            .failures = 6};
  return {.budget = SearchBudget{}.forQuickMotion(2),
          .covers = pass % 8 == 1,
          .holds = 16,
          .keptHolds = 0.6,
          .landings = 720,
          .optimism = 0.55,
          .guesses = 72,
          .guessesAtOnce = 4,
          .sketches = 4,
          .expansions = 2,
          .carries = pass % 2 == 0 ? 24 : 0,
          .refinements = 2,
          .shifts = 32,
          .sketchToMotion = 0.75,
          .ways = 3,
          .failures = 4};
}

}  // namespace ompl::bimanual::detail
