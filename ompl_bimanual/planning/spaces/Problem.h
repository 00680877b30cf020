#pragma once

#include <ompl/base/Planner.h>

#include <any>

#include "ompl_bimanual/motion/holds/Hold.h"

namespace ompl::bimanual::detail {

/// An OMPL problem definition in our terms.
struct Problem {
  const CellModel& cell;
  Configuration start;
  /// With `goalClass`, its object pose means nothing.
  Configuration goal;
  std::optional<int> goalClass;
  bool goalIsState;  ///< If not, it is a PlacementGoal, which leaves a closed chain's joints free.
  StopCondition stop;
  StateFilter filter;
  Random random;

  /// Other starts or goals are waiting, so the search should pause after a little work.
  bool takesTurns = false;
  /// Rounds or iterations: in all calls of solve(), and in this one.
  unsigned done = 0;
  unsigned doneNow = 0;
  bool needsFineGrasps = false;
  /// What else the planner keeps, to go on from.
  std::any progress{};
  /// The grippers keep the object at the goal, where it need not rest.
  bool goalIsHeld = false;
  /// A certificate's, which spare the cell the search for its usual ones.
  const GraspSet* knownGrasps = nullptr;
  base::PlannerAllocator transitPlanner{};
  /// Further poses of the object that meet the goal too, for a planner that can compare them.
  std::vector<Pose> otherGoals{};

  Search searchOn(const GraspSet& set) const { return {cell, set, stop, filter, transitPlanner}; }
  /// Null if time ran out first.
  const GraspSet* grasps(GraspSpacing spacing = GraspSpacing::Usual) const {
    return spacing == GraspSpacing::Usual && knownGrasps != nullptr ? knownGrasps : cell.grasping.grasps(spacing, stop);
  }
};

}  // namespace ompl::bimanual::detail
