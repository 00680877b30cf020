#pragma once

#include "ompl_bimanual/planners/PlannerBase.h"

namespace ompl::bimanual {

/// The paper's closed-chain planner: one Type B transfer, on the grasp and branches of the start state.
///
/// It works in the ClosedChainStateSpace of the start, which it makes unless it was given it. It tries the straight
/// flip, then grows two trees of object poses that both arms follow, checking equilibrium at every step, and shortcuts
/// the result. With a PlacementGoal the arms may end in any way on their branches.
///
/// With `settings.one_arm_regrasp`, and in a plain BimanualStateSpace, it tries a flip with regrasps before the trees.
/// The goal may then have other holds than the start.
class CCPlanner : public PlannerBase {
 public:
  explicit CCPlanner(const base::SpaceInformationPtr& information);
  ~CCPlanner() override;

  void clearQuery() override;
  /// Both trees, or the solution if it needed none. An edge off the solution may have been checked only at some states.
  void getPlannerData(base::PlannerData& data) const override;

  /// The longest Extend: radians of the object, a reach of translation counting as two.
  void setRange(double range) { range_ = range; }
  double getRange() const { return range_; }

  /// How many of the nearest vertices Extend tries.
  void setNeighbors(unsigned count) { neighbors_ = count; }
  unsigned getNeighbors() const { return neighbors_; }

  void setShortcutIterations(unsigned count) { shortcutIterations_ = count; }
  unsigned getShortcutIterations() const { return shortcutIterations_; }

  /// With any count but 0, which is the default, the straight flip is bent until it gets no quicker to run.
  void setBendIterations(unsigned count) { bendIterations_ = count; }
  unsigned getBendIterations() const { return bendIterations_; }
  /// Gives up after this many samples. 0, the default, goes on until the termination condition.
  void setMaxIterations(unsigned count) { maxIterations_ = count; }
  unsigned getMaxIterations() const { return maxIterations_; }

 protected:
  detail::Outcome plan(detail::Problem& problem) override;

 private:
  friend class detail::LocalPlanners;
  struct Trees;
  class Run;

  std::vector<std::array<Configuration, 2>> treeEdges() const;

  double range_ = 0.7;
  unsigned neighbors_ = 2;
  unsigned shortcutIterations_ = 200;
  unsigned bendIterations_ = 0;
  unsigned maxIterations_ = 0;
  std::shared_ptr<Trees> trees_;
};

}  // namespace ompl::bimanual
