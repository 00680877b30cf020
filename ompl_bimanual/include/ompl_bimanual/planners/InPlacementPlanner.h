#pragma once

#include "ompl_bimanual/planners/PlannerBase.h"

namespace ompl::bimanual {

/// The paper's in-placement planner: Type A transfers and regrasps between two placements of one class and height.
///
/// It plans a path for the object alone inside the graspable set, covers it with intervals that one pair of grasps
/// can follow, and regrasps by a transit where two intervals meet.
class InPlacementPlanner : public PlannerBase {
 public:
  explicit InPlacementPlanner(const base::SpaceInformationPtr& information);

  /// Finds the cell's grasps, if nothing has yet.
  void setup() override;

  /// The longest step of the search for the object's path, in the units of CCPlanner's range.
  void setRange(double range) { range_ = range; }
  double getRange() const { return range_; }

  /// With false, it tries only its first choice: the straight slide between two states that have the same holds.
  void setRegrasps(bool allowed) { regrasps_ = allowed; }
  bool getRegrasps() const { return regrasps_; }
  /// With any count but 0, which is the default, that slide is bent until it gets no quicker to run.
  void setBendIterations(unsigned count) { bendIterations_ = count; }
  unsigned getBendIterations() const { return bendIterations_; }
  /// Gives up after this many rounds, each searching harder. 0, the default, goes on until the termination condition.
  void setMaxRounds(unsigned count) { maxRounds_ = count; }
  unsigned getMaxRounds() const { return maxRounds_; }

 protected:
  detail::Outcome plan(detail::Problem& problem) override;

 private:
  double range_;
  bool regrasps_ = true;
  unsigned bendIterations_ = 0;
  unsigned maxRounds_ = 0;
};

}  // namespace ompl::bimanual
