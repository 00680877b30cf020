#include "ompl_bimanual/planning/query/Objective.h"

#include <ompl/base/ScopedState.h>

#include "ompl_bimanual/planning/spaces/Validators.h"

namespace ompl::bimanual::detail {

template <typename CostOfLine>
base::Cost Objective::sumAlong(std::span<const Configuration> path, CostOfLine costOfLine) const {
  const base::SpaceInformationPtr& information = users_->getSpaceInformation();
  std::array states{base::ScopedState<>(information), base::ScopedState<>(information)};
  base::Cost cost = users_->identityCost();
  for (std::size_t i = 0; i < path.size(); ++i) {
    spaceOf(*information).setConfiguration(states[i % 2].get(), path[i]);
    if (i > 0)
      cost = users_->combineCosts(cost, std::invoke(costOfLine, *users_, states[1 - i % 2].get(), states[i % 2].get()));
  }
  return cost;
}

bool Objective::addsUp() const { return users_->combineCosts(base::Cost(1), base::Cost(1)).value() == 2; }

double Objective::costOf(const Route& route) const {
  return users_ ? sumAlong(route.path(), &base::OptimizationObjective::motionCost).value()
                : route.seconds(problem_.cell);
}

bool Objective::isBetter(double cost, const Route& other) const {
  return users_ ? users_->isCostBetterThan(base::Cost(cost), base::Cost(bestCost_.value_or(cost)))
                : other.isLongerThan(cost + 1e-9, problem_.cell);
}

void Objective::compareWith(const Route& best) {
  if (!users_) return;
  bestCost_ = costOf(best);
  secondsPerCost_ = addsUp() && *bestCost_ > 0 ? best.estimate(problem_.cell) / *bestCost_ : 0;
}

double Objective::weightOf(const Route& part, bool exactly) const {
  if (!bestCost_) return exactly ? part.seconds(problem_.cell) : part.estimate(problem_.cell);
  const double cost = costOf(part);
  if (secondsPerCost_ > 0) return std::max(0.0, secondsPerCost_ * cost);
  return isBetter(cost, part) ? part.estimate(problem_.cell) : INFINITY;
}

double Objective::estimate(std::span<const Configuration> states, double seconds) const {
  const double least =
      secondsPerCost_ > 0 ? sumAlong(states, &base::OptimizationObjective::motionCostHeuristic).value() : 0;
  return least > 0 ? secondsPerCost_ * least : seconds;
}

}  // namespace ompl::bimanual::detail
