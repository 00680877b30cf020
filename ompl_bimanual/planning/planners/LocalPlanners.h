#pragma once

#include <ompl/base/Planner.h>
#include <mutex>

#include "ompl_bimanual/motion/holds/SearchBudget.h"
#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planners/InPlacementPlanner.h"
#include "ompl_bimanual/planners/PlannerRoles.h"
#include "ompl_bimanual/planning/spaces/Problem.h"

namespace ompl::bimanual::detail {

/// Runs a planner on a problem of its own.
std::optional<Waypoints> solveWith(base::Planner& planner, const Configuration& start, const base::GoalPtr& goal,
                                   const StopCondition& stop);

/// Who plans what.
struct Roles {
  PlannerRoles users{};
  /// Ours take their ranges, neighbours and shortcuts from these, and any limit of work that is not 0.
  const InPlacementPlanner* inPlacementSettings = nullptr;
  const CCPlanner* closedChainSettings = nullptr;
};

/// Gets each new transfer from the planner of its role, through OMPL's interface. Safe to use from many threads.
class LocalPlanners {
 public:
  LocalPlanners(CellPtr cell, Roles roles, StopCondition stop, const GraspSet* knownGrasps = nullptr);

  /// What the transits of a search are to be planned by.
  const base::PlannerAllocator& transitPlanner() const { return roles_.users.transit; }
  /// The edges of the trees that CCPlanner has grown, up to some thousand.
  std::vector<std::array<Configuration, 2>> takeTrees() { return std::move(trees_); }

  /// Between two states with the same holds on one level, by the planner's first try.
  std::optional<Waypoints> slideStraight(const Configuration& from, const Configuration& to, const SearchBudget& budget,
                                         Random& random) const {
    return isSame(from, to) ? Waypoints{from} : slide(from, to, true, budget, random);
  }
  /// Between two states with the same holds, by the planner's first few tries: a slide, or else a carry or flip.
  std::optional<Waypoints> transfer(const Configuration& from, const Configuration& to, const SearchBudget& budget,
                                    Random& random) const;
  /// The same by a whole search. Joints may end whole turns away from `to`, and spare ones anywhere.
  std::optional<Waypoints> searchCarry(const Configuration& from, const Configuration& to, const SearchBudget& budget,
                                       Random& random) const;
  /// The same to that very state.
  std::optional<Waypoints> searchExactCarry(const Configuration& from, const Configuration& to,
                                            const SearchBudget& budget, Random& random) const;
  /// Between two states with different holds, by a flip that regrasps on the way.
  std::optional<Waypoints> regraspingFlip(const Configuration& from, const Configuration& to,
                                          const SearchBudget& budget, Random& random) const;
  /// Between any two states on one level, with regrasps.
  std::optional<Waypoints> searchSlide(const Configuration& from, const Configuration& to, const SearchBudget& budget,
                                       Random& random) const;

 private:
  /// With `keepsHolds` the planner gets the closed chain's space, and otherwise the whole one. Null if there is no
  /// chain.
  base::SpaceInformationPtr informationFor(const Configuration& from, bool keepsHolds, bool forOurs) const;
  std::optional<Waypoints> slide(const Configuration& from, const Configuration& to, bool keepsHolds,
                                 const SearchBudget& budget, Random& random) const;
  enum class Carry : std::uint8_t { Straight, Searched, SearchedExactly, Regrasping };
  std::optional<Waypoints> carry(const Configuration& from, const Configuration& to, Carry kind,
                                 const SearchBudget& budget, Random& random) const;
  void record(const CCPlanner& planner) const;
  /// One call at a time. It may poll its termination condition `polls` times, and its path is checked.
  std::optional<Waypoints> askUsers(const base::PlannerAllocator& allocate,
                                    const base::SpaceInformationPtr& information, const Configuration& from,
                                    const Configuration& to, int polls) const;

  CellPtr cell_;
  Roles roles_;

  StopCondition stop_;
  const GraspSet* knownGrasps_;
  mutable std::mutex usersTurn_;
  mutable std::mutex recording_;
  mutable std::vector<std::array<Configuration, 2>> trees_;
};

}  // namespace ompl::bimanual::detail
