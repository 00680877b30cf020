#pragma once

#include "ompl_bimanual/manipulation/Sketch.h"

namespace ompl::bimanual::detail {

/// Makes candidates for a quicker route, a pass at a time. A pass depends only on the seed and on those before it.
class Improver {
 public:
  /// Is given each candidate, and may make it the best route.
  using Offer = std::function<void(Route)>;

  /// Landings come from `set`, if there is one.
  Improver(const Problem& problem, const GraspSet& grasps, const GraspableSet* set, const LocalPlanners& planners)
      : problem_(problem),
        search_{problem.cell, grasps, problem.stop, problem.filter},
        set_(set),
        planners_(planners) {}

  /// A shortcut from the start to the goal, which owes nothing to any other route.
  std::optional<Route> shortcut(const SearchBudget& usual, Random& random);
  /// `best` is looked at again after each offer.
  void pass(int number, const Route& best, const Offer& offer, Random random);

 private:
  /// The stops of the start and of `goal`, with at least `holds` for each arm.
  void prepare(const Configuration& goal, int holds);
  std::optional<Sketch> quickestSketch(const SearchBudget& budget, Random& random) const;
  std::optional<Route> searchedCarry(Search& search, const SearchBudget& budget, Random& random) const;
  std::optional<Route> afresh(Search& search, const Route& best, double most, Random& random) const;
  std::optional<Route> varied(Search& search, const Route& best, Random& random) const;
  void refine(const Search& search, Sketch& sketch, int tries, Random& random) const;
  /// Plans each piece again, and keeps the quicker of the two.
  Route polished(const Route& route, const SearchBudget& budget, Random& random) const;

  const Problem& problem_;
  Search search_;
  const GraspableSet* set_;
  const LocalPlanners& planners_;
  std::array<std::optional<Stop>, 2> stops_;
  int holds_ = 0;
};

}  // namespace ompl::bimanual::detail
