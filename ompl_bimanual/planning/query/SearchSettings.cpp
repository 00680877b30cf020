#include "ompl_bimanual/planning/query/SearchSettings.h"

namespace ompl::bimanual::detail {

SearchSettings SearchSettings::first(int round, bool hasRoadmap) {
  SearchSettings settings{.budget = SearchBudget::ofRound(round), .isThorough = round > 0};
  settings.budget.opensNarrowly = round == 0;
  for (int* count :
       {&settings.landings, &settings.guesses, &settings.expansions, &settings.carries, &settings.failures})
    *count *= settings.budget.scale;
  // The roadmap should have a way, which is far quicker to check than a long carry is to find.
  if (hasRoadmap && round == 0) settings.carries = 0;
  return settings;
}

SearchSettings SearchSettings::certified(int round) {
  SearchSettings settings = first(round, true);
  settings.keepsToRoadmap = true;
  settings.carries = 0;
  return settings;
}

SearchSettings SearchSettings::improving(int pass) {
  if (pass == 0)
    return {.budget = {.opensNarrowly = true}, .landings = 900, .guesses = 240, .refinements = 1, .failures = 6};
  return {.budget = {.opensNarrowly = true},
          .guesses = 72,
          .optimism = 0.55,
          .expansions = 2,
          .carries = pass % 2 == 0 ? 24 : 0,
          .refinements = 2,
          .ways = 3,
          .failures = 4};
}

}  // namespace ompl::bimanual::detail
