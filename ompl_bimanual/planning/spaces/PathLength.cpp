#include "ompl_bimanual/spaces/PathLength.h"

#include <ompl/base/ScopedState.h>
#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/base/samplers/InformedStateSampler.h>

namespace ompl::bimanual {
namespace {

/// The informed set holds the states x with d(start, x) + d(x, goal) below a cost. Soon it is too small a part of the
/// space for uniform draws to hit, so draws are made around the straight way, and those outside the set are rejected.
///
/// Every x of the set is within the cost of any point m of that way: 2 d(x, m) <= d(x, start) + d(start, m) +
/// d(x, goal) + d(goal, m), and both pairs add up to at most the cost. So radii up to the cost leave out nothing.
class NearTheWaySampler final : public base::InformedSampler {
 public:
  NearTheWaySampler(const base::ProblemDefinitionPtr& problem, unsigned int mostDraws)
      : InformedSampler(problem, mostDraws), sampler_(space_->allocStateSampler()), goal_(space_), centre_(space_) {}

  bool sampleUniform(base::State* state, const base::Cost& most) override {
    return sampleUniform(state, opt_->identityCost(), most);
  }

  bool sampleUniform(base::State* state, const base::Cost& least, const base::Cost& most) override {
    // Planners pass no limit at all, and look at their termination condition only between calls.
    constexpr unsigned int kMostDraws = 100;
    for (unsigned int attempt = 0; attempt < std::min(numIters_, kMostDraws); ++attempt) {
      draw(state, most);
      const base::Cost cost = heuristicSolnCost(state);
      if (opt_->isCostBetterThan(cost, most) && !opt_->isCostBetterThan(cost, least)) return true;
    }
    return false;
  }

  bool hasInformedMeasure() const override { return false; }
  using InformedSampler::getInformedMeasure;
  double getInformedMeasure(const base::Cost& /*cost*/) const override { return space_->getMeasure(); }

 private:
  void draw(base::State* state, const base::Cost& most) {
    const auto* goals = dynamic_cast<const base::GoalSampleableRegion*>(probDefn_->getGoal().get());
    if (!opt_->isFinite(most) || goals == nullptr || !goals->canSample()) {
      sampler_->sampleUniform(state);
      return;
    }
    goals->sampleGoal(goal_.get());
    const int start = rng_.uniformInt(0, static_cast<int>(probDefn_->getStartStateCount()) - 1);
    space_->interpolate(probDefn_->getStartState(start), goal_.get(), rng_.uniform01(), centre_.get());
    // The square favours small radii, which hit the set however thin it has become.
    sampler_->sampleUniformNear(state, centre_.get(), most.value() * std::pow(rng_.uniform01(), 2));
  }

  base::StateSamplerPtr sampler_;
  base::ScopedState<> goal_;
  base::ScopedState<> centre_;
  RNG rng_;
};

}  // namespace

base::InformedSamplerPtr PathLength::allocInformedStateSampler(const base::ProblemDefinitionPtr& problem,
                                                               unsigned int mostDraws) const {
  return std::make_shared<NearTheWaySampler>(problem, mostDraws);
}

}  // namespace ompl::bimanual
