#pragma once

#include "ompl_bimanual/motion/holds/SearchBudget.h"

namespace ompl::bimanual::detail {

/// Which edges one search of a query proposes, and how many it may build. This is all in which its searches differ.
struct SearchSettings {
  /// For a first plan, after `round` searches that found none.
  static SearchSettings first(int round, bool hasRoadmap);
  /// The same, with only the certificate's own motions and what attaches the ends to them.
  static SearchSettings certified(int round);
  /// For a quicker plan, after `pass` such searches.
  static SearchSettings improving(int pass);

  /// Are there new motions beside those that attach the ends to the roadmap by slides?
  bool plansAnew() const { return !keepsToRoadmap || isThorough; }

  SearchBudget budget{};
  /// Stored motions are taken as they are, and new transfers lead only to the roadmap.
  bool keepsToRoadmap = false;
  /// Transfers may also tip the object, or be searched for by CCPlanner's trees and by InPlacementPlanner. That is
  /// slow, so it is left for searches that follow a failed one.
  bool isThorough = false;

  /// Places to put the object down that are drawn.
  int landings = 720;
  /// Guesses that may be built.
  int guesses = 120;
  /// Guesses are weighed by this, so that less than 1 has several compared.
  double optimism = 1;
  /// Landings from which further guesses may be made, for routes of three transfers or more.
  int expansions = 6;
  /// Searches for one long carry, where something is in the way of every straight one.
  int carries = 24;
  /// Ways whose holds and landings are chosen again.
  int refinements = 0;
  /// Ways that may be built whole, and that may fail.
  int ways = 1;
  int failures = 24;
};

}  // namespace ompl::bimanual::detail
