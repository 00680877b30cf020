#pragma once

#include <ompl/base/Planner.h>

#include <any>

#include "ompl_bimanual/motion/holds/Hold.h"

namespace ompl::bimanual::detail {

/// What a planner keeps of its work on one problem, so that a later call of solve() goes on from there.
struct SearchMemory {
  Random random;
  /// Rounds or iterations: in all calls of solve(), and in this one.
  unsigned done = 0;
  unsigned doneNow = 0;
  bool needsFineGrasps = false;
  /// What else the planner keeps.
  std::any kept{};
};

/// An OMPL problem definition in our terms.
struct Problem {
  /// Its validator asks the user's hooks.
  CellPtr sharedCell;
  Configuration start;
  /// With `goalClass`, its object pose means nothing.
  Configuration goal;
  std::optional<int> goalClass;
  bool goalIsState;  ///< If not, it is a PlacementGoal, which leaves a closed chain's joints free.
  StopCondition stop;
  SearchMemory& memory;

  /// Other starts or goals are waiting, so the search should pause after a little work.
  bool takesTurns = false;

  /// The grippers keep the object at the goal, where it need not rest.
  bool goalIsHeld = false;
  /// A certificate's, which spare the cell the search for its usual ones.
  const GraspSet* knownGrasps = nullptr;
  base::PlannerAllocator transitPlanner{};
  /// Further poses of the object that meet the goal too, for a planner that can compare them.
  std::vector<Pose> otherGoals{};
  const CellModel& cell = sharedCell->model();

  Search searchOn(const GraspSet& set) const { return {cell, set, stop, transitPlanner}; }
  /// Null if time ran out first.
  const GraspSet* grasps(GraspSpacing spacing = GraspSpacing::Usual) const {
    return spacing == GraspSpacing::Usual && knownGrasps != nullptr ? knownGrasps : cell.grasping.grasps(spacing, stop);
  }
};

}  // namespace ompl::bimanual::detail
