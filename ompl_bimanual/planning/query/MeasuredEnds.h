#pragma once

#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// Turns the ends of a query, as robots and cameras report them, into states that a planner takes.
class MeasuredEnds {
 public:
  /// Throws InputError for a joint that is too far off.
  MeasuredEnds(const CellModel& cell, Query measured);

  const Query& query() const { return query_; }

  /// Gives a plan for query() the turns that were taken off endless joints, and says what was adjusted. Returns false
  /// if such a joint cannot make the whole turns between the two ends.
  bool restore(Plan& plan) const;

 private:
  void snap(Pose& pose, const char* end);
  void clamp(std::array<Joints, 2>& arms, const char* end);
  void unwind();

  const CellModel& cell_;
  Query query_;
  std::vector<std::string> adjustments_;
  std::array<Joints, 2> turns_;      ///< Taken off both ends.
  std::array<Joints, 2> lastTurns_;  ///< Taken off the goal as well.
};

/// The state in which a query with `toHeld` and `toArms` ends. Throws InputError if the arms hold nothing there.
Configuration heldGoalOf(const CellModel& cell, const Query& query);

/// The cell with its raw scans as this query finds them; `cell` itself if it has none.
CellPtr cellFor(const CellPtr& cell, const Query& query);

}  // namespace ompl::bimanual::detail
