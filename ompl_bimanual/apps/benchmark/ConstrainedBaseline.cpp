#include "ompl_bimanual/apps/benchmark/ConstrainedBaseline.h"

#include <ompl/base/ConstrainedSpaceInformation.h>
#include <ompl/base/spaces/constraint/ProjectedStateSpace.h>
#include <ompl/base/spaces/constraint/TangentBundleStateSpace.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include <span>
#include "ompl_bimanual/spaces/ClosedChainConstraint.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"

namespace ompl::bimanual::detail {
namespace {

using ConstrainedState = base::ConstrainedStateSpace::StateType;
using Configurations = std::vector<Configuration>;

/// Follows the space's own geodesic, and then checks it continuously. An atlas changes as it grows, so the motions
/// that passed are kept, to build the plan from.
class GeodesicValidator final : public base::MotionValidator {
 public:
  GeodesicValidator(const base::SpaceInformationPtr& information, std::shared_ptr<ClosedChainConstraint> constraint,
                    std::shared_ptr<const ClosedChainStateSpace> chain)
      : MotionValidator(information), constraint_(std::move(constraint)), chain_(std::move(chain)) {}

  /// With the chain closed exactly: a tangent bundle's states are only near the manifold.
  bool isValid(const base::State* state) const {
    Configuration configuration = configurationOf(state);
    return chain_->project(configuration) && chain_->isFeasible(configuration);
  }

  bool checkMotion(const base::State* from, const base::State* to) const override {
    std::vector<base::State*> geodesic;
    // The motion is checked below, so the space need not check its states as well.
    const bool whole = isValid(to) && si_->getStateSpace()->as<base::ConstrainedStateSpace>()->discreteGeodesic(
                                          from, to, true, &geodesic);
    geodesic.push_back(si_->cloneState(to));
    Configurations states;
    for (std::size_t i = 0; whole && i < geodesic.size(); ++i) states.push_back(configurationOf(geodesic[i]));
    si_->freeStates(geodesic);
    auto motion = whole ? chain_->motionThrough(std::move(states)) : std::nullopt;
    if (motion) motions_[keyOf(from, to)] = std::move(*motion);
    ++(motion ? valid_ : invalid_);
    return motion.has_value();
  }

  bool checkMotion(const base::State* from, const base::State* to,
                   std::pair<base::State*, double>& lastValid) const override {
    if (checkMotion(from, to)) return true;
    if (lastValid.first != nullptr) si_->copyState(lastValid.first, from);
    lastValid.second = 0;
    return false;
  }

  /// The waypoints of the path's motions, in a space whose motions are straight.
  std::optional<geometric::PathGeometric> waypointsOf(const geometric::PathGeometric& path) const {
    const auto space = std::make_shared<BimanualStateSpace>(chain_->cell());
    geometric::PathGeometric all(makeSpaceInformation(space));
    base::ScopedState<> state(space);
    for (unsigned i = 1; i < path.getStateCount(); ++i) {
      const auto found = motions_.find(keyOf(path.getState(i - 1), path.getState(i)));
      if (found == motions_.end()) return std::nullopt;
      for (const Configuration& waypoint : std::span(found->second).subspan(i == 1 ? 0 : 1)) {
        space->setConfiguration(state.get(), waypoint);
        all.append(state.get());
      }
    }
    return all;
  }

 private:
  Configuration configurationOf(const base::State* state) const {
    return constraint_->configuration(*state->as<ConstrainedState>());
  }

  static std::vector<double> keyOf(const base::State* from, const base::State* to) {
    std::vector<double> key;
    for (const base::State* state : {from, to})
      key.insert(key.end(), state->as<ConstrainedState>()->begin(), state->as<ConstrainedState>()->end());
    return key;
  }

  std::shared_ptr<ClosedChainConstraint> constraint_;
  std::shared_ptr<const ClosedChainStateSpace> chain_;
  mutable std::map<std::vector<double>, Configurations> motions_;
};

std::shared_ptr<base::ConstrainedStateSpace> makeSpace(ConstrainedSpace kind,
                                                       const std::shared_ptr<ClosedChainConstraint>& constraint) {
  const base::StateSpacePtr ambient = constraint->makeAmbientSpace();
  if (kind == ConstrainedSpace::Projected) return std::make_shared<base::ProjectedStateSpace>(ambient, constraint);
  if (kind == ConstrainedSpace::Atlas) return std::make_shared<base::AtlasStateSpace>(ambient, constraint);
  return std::make_shared<base::TangentBundleStateSpace>(ambient, constraint);
}

}  // namespace

Contestant constrainedBaseline(const Arena& arena, const BenchmarkQuery& query, ConstrainedSpace kind) {
  const auto constraint = std::make_shared<ClosedChainConstraint>(arena.cell(), query.start);
  const auto space = makeSpace(kind, constraint);
  const auto information = kind == ConstrainedSpace::TangentBundle
                               ? std::make_shared<base::TangentBundleSpaceInformation>(space)
                               : std::make_shared<base::ConstrainedSpaceInformation>(space);
  const auto validator = std::make_shared<GeodesicValidator>(
      information, constraint, std::make_shared<ClosedChainStateSpace>(arena.cell(), query.start));
  information->setStateValidityChecker(
      [&checks = *validator](const base::State* state) { return checks.isValid(state); });
  information->setMotionValidator(validator);

  // These defaults did best in benchmarks/sweep_parameters.cfg.
  const bool projected = kind == ConstrainedSpace::Projected;
  space->setDelta(projected ? 0.5 : 0.1);
  if (projected) space->setLambda(5);
  Contestant contestant{std::make_unique<QuietSetup>(information), {}};
  base::ParamSet& parameters = contestant.spaceParameters;
  parameters.declareParam<double>(
      "delta", [space](double delta) { space->setDelta(delta); }, [space] { return space->getDelta(); });
  parameters.declareParam<double>(
      "lambda", [space](double lambda) { space->setLambda(lambda); }, [space] { return space->getLambda(); });
  base::ScopedState<> start(space);
  base::ScopedState<> goal(space);
  start->as<ConstrainedState>()->copy(constraint->coordinates(query.start));
  goal->as<ConstrainedState>()->copy(constraint->coordinates(query.goal));
  if (const auto atlas = std::dynamic_pointer_cast<base::AtlasStateSpace>(space)) {
    parameters.declareParam<double>(
        "rho", [atlas](double rho) { atlas->setRho(rho); }, [atlas] { return atlas->getRho(); });
    parameters.declareParam<double>(
        "epsilon", [atlas](double epsilon) { atlas->setEpsilon(epsilon); }, [atlas] { return atlas->getEpsilon(); });
    parameters.declareParam<double>(
        "exploration", [atlas](double share) { atlas->setExploration(share); },
        [atlas] { return atlas->getExploration(); });
    atlas->setRho(0.5);
    atlas->anchorChart(start.get());
    atlas->anchorChart(goal.get());
  }
  contestant.setup->setStartAndGoalStates(start, goal);
  auto planner = std::make_shared<geometric::RRTConnect>(information);
  planner->setRange(3);
  contestant.setup->setPlanner(planner);
  contestant.plan = [&setup = *contestant.setup, validator]() -> std::optional<Plan> {
    const auto path = validator->waypointsOf(setup.getSolutionPath());
    return path && path->getStateCount() > 0 ? std::optional(makePlan(*path)) : std::nullopt;
  };
  return contestant;
}

}  // namespace ompl::bimanual::detail
