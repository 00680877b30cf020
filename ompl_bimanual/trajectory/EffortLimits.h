#pragma once

#include "ompl_bimanual/trajectory/Plan.h"
#include "ompl_bimanual/trajectory/RestToRestPath.h"
#include "ompl_bimanual/trajectory/Toppra.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {

/// The share of a joint's effort that a motion may need.
constexpr double kMovingEffort = 0.96;

/// What the arms need to move themselves along a path. A step is looked at closely only once a timing overloads it.
class EffortLimits {
 public:
  EffortLimits(const CellModel& cell, const RestToRestPath& curve)
      : cell_(cell), curve_(curve), isLimited_(curve.bends.size()), cleared_(curve.bends.size(), {-1, -1}) {}

  /// At one end of a step.
  std::array<Joints, 2> at(std::size_t step, int end, double acceleration, double speedSquared,
                           double gravity = kGravity) const;
  /// Adds the step's limits if `speeds` pass them, and returns whether they did.
  bool tighten(std::size_t step, const SquaredSpeeds& speeds, StepLimits& limits);

 private:
  const CellModel& cell_;
  const RestToRestPath& curve_;
  std::vector<bool> isLimited_;
  std::vector<SquaredSpeeds> cleared_;
};

/// How many times as long a timed transit must take to keep the joints' efforts throughout; at least 1. The
/// speeds keep them only at the ends of steps, on the path as it was before its ramps.
double effortHaste(const CellModel& cell, std::span<const Waypoint> waypoints);

/// fastestSpeeds() of a transit, within the joints' efforts.
std::vector<SquaredSpeeds> fastestSpeedsEmpty(const CellModel& cell, const RestToRestPath& curve,
                                              std::vector<StepLimits> steps);

}  // namespace ompl::bimanual::detail
