#pragma once

#include <ompl/base/OptimizationObjective.h>

#include "ompl_bimanual/planning/query/Route.h"
#include "ompl_bimanual/planning/spaces/Problem.h"

namespace ompl::bimanual::detail {

/// What makes a route better: a shorter duration, or what the user's OptimizationObjective says of its path.
///
/// The graph is weighed in seconds. Costs that add up are converted at the rate of the best route so far. Where they
/// do not, as for the least clearance, a motion that is no better than that route is taken out.
class Objective {
 public:
  /// `users` may be null.
  Objective(const Problem& problem, base::OptimizationObjectivePtr users)
      : problem_(problem), users_(std::move(users)) {}

  bool isUsers() const { return users_ != nullptr; }
  bool isSatisfied(double cost) const { return users_ && users_->isSatisfied(base::Cost(cost)); }
  double costOf(const Route& route) const;
  bool isBetter(double cost, const Route& other) const;

  void compareWith(const Route& best);
  /// For a part of a route. Unless `exactly`, it is not timed for this.
  double weightOf(const Route& part, bool exactly) const;
  /// For a motion that is known only at these states, and should take so long.
  double estimate(std::span<const Configuration> states, double seconds) const;

 private:
  template <typename CostOfLine>
  base::Cost sumAlong(std::span<const Configuration> path, CostOfLine costOfLine) const;
  bool addsUp() const;

  const Problem& problem_;
  base::OptimizationObjectivePtr users_;
  std::optional<double> bestCost_;
  double secondsPerCost_ = 0;
};

}  // namespace ompl::bimanual::detail
