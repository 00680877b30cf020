#pragma once

#include "ompl_bimanual/motion/holds/SearchBudget.h"

namespace ompl::bimanual::detail {

/// Which edges one search of a query proposes, and how many it may build. This is all in which its searches differ.
struct Effort {
  /// Only the certificate's own motions, and what attaches the ends to them. An end at rest gets transfers of its own
  /// only after the first round.
  static Effort certified(int round);
  /// For a first plan, after `round` searches that found none.
  static Effort first(int round, bool hasRoadmap);
  /// For a quicker plan, after `pass` such searches.
  static Effort improving(int pass);

  SearchBudget budget{};
  /// Stored motions are taken as they are, and new transfers lead only to the roadmap.
  bool keepsToRoadmap = false;
  bool repairs = true;
  bool guessesFromRest = true;
  /// Guesses that fail are tried again by CCPlanner's trees, now and then.
  bool growsTrees = false;
  /// A query on one level is given to InPlacementPlanner whole.
  bool covers = false;

  /// Guesses are made only if there is no way that takes fewer short moves. New motions are then made quick too.
  double worthGuessing = 0;
  /// Holds that guesses go by, as a share of usualHolds(). A random share `keptHolds` of them is used.
  double holds = 1;
  double keptHolds = 1;
  int landings = 0;
  /// Guesses are weighed by this, so that less than 1 has several compared.
  double optimism = 1;
  int guesses = 0;
  int guessesAtOnce = 2;
  /// Guessing ends once it has completed so many ways.
  int sketches = 1;
  /// Landings from which further guesses may be made, for routes of three transfers or more.
  int expansions = 0;
  /// Searches for one long carry, where something is in the way of every straight one.
  int carries = 0;
  /// Ways whose holds are chosen again, and tries to move each of their landings.
  int refinements = 0;
  int shifts = 0;
  /// The duration of a transfer, over that of the lines between the few states of its sketch. Bending lowers it.
  double sketchToMotion = 1.1;
  /// Ways that may be built whole, and that may fail.
  int ways = 1;
  int failures = 24;
};

}  // namespace ompl::bimanual::detail
