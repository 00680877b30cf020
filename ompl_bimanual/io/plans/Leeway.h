#pragma once

#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// How far both arms together may be from a plan, in metres, as it goes on: the least gap of the moment, and while both
/// hold the object no more than the play of their grasps.
class Leeway {
 public:
  Leeway(const Cell& cell, const Plan& plan);

  /// `time` is the plan's.
  double at(double time) const;

 private:
  struct Interval {
    double start;
    double end;
    double metres;
  };

  std::vector<Interval> intervals_;
};

}  // namespace ompl::bimanual::detail
