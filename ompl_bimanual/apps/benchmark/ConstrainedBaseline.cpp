#include "ompl_bimanual/apps/benchmark/ConstrainedBaseline.h"

#include <ompl/base/ConstrainedSpaceInformation.h>
#include <ompl/base/spaces/constraint/ProjectedStateSpace.h>
#include <ompl/base/spaces/constraint/TangentBundleStateSpace.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include "ompl_bimanual/motion/chain/ClosedChain.h"

#include "ompl_bimanual/spaces/ClosedChainConstraint.h"
#include "ompl_bimanual/trajectory/Timing.h"

namespace ompl::bimanual::detail {
namespace {

using ConstrainedState = base::ConstrainedStateSpace::StateType;

/// Follows the space's own geodesic, and then checks it continuously. An atlas changes as it grows, so the motions
/// that passed are kept, to build the plan from.
class GeodesicValidator final : public base::MotionValidator {
 public:
  GeodesicValidator(const base::SpaceInformationPtr& information, std::shared_ptr<ClosedChainConstraint> constraint,
                    ClosedChain chain)
      : MotionValidator(information), constraint_(std::move(constraint)), chain_(std::move(chain)) {}

  /// With the chain closed exactly: a tangent bundle's states are only near the manifold.
  std::optional<Configuration> closed(const base::State* state) const {
    Configuration configuration = constraint_->configuration(*state->as<ConstrainedState>());
    return chain_.project(configuration) ? std::optional(configuration) : std::nullopt;
  }

  bool isValid(const base::State* state) const {
    const auto configuration = closed(state);
    return configuration && chain_.isFeasible(*configuration);
  }

  bool checkMotion(const base::State* from, const base::State* to) const override {
    std::vector<base::State*> geodesic;
    // The motion is checked below, so the space need not check its states as well.
    bool whole = isValid(to) &&
                 si_->getStateSpace()->as<base::ConstrainedStateSpace>()->discreteGeodesic(from, to, true, &geodesic);
    geodesic.push_back(si_->cloneState(to));
    Waypoints states;
    for (const base::State* state : geodesic) {
      const auto configuration = whole ? closed(state) : std::nullopt;
      whole = configuration && chain_.isRegular(*configuration);
      if (whole) states.push_back(*configuration);
    }
    si_->freeStates(geodesic);
    auto motion = whole ? chain_.realise(states) : std::nullopt;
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

  std::optional<Waypoints> motionsAlong(const geometric::PathGeometric& path) const {
    Waypoints all;
    for (unsigned i = 1; i < path.getStateCount(); ++i) {
      const auto found = motions_.find(keyOf(path.getState(i - 1), path.getState(i)));
      if (found == motions_.end()) return std::nullopt;
      append(all, found->second);
    }
    return all;
  }

 private:
  static std::vector<double> keyOf(const base::State* from, const base::State* to) {
    std::vector<double> key;
    for (const base::State* state : {from, to})
      key.insert(key.end(), state->as<ConstrainedState>()->begin(), state->as<ConstrainedState>()->end());
    return key;
  }

  std::shared_ptr<ClosedChainConstraint> constraint_;
  ClosedChain chain_;
  mutable std::map<std::vector<double>, Waypoints> motions_;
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
  const auto constraint = std::make_shared<ClosedChainConstraint>(arena.cell, query.start);
  const auto space = makeSpace(kind, constraint);
  const auto information = kind == ConstrainedSpace::TangentBundle
                               ? std::make_shared<base::TangentBundleSpaceInformation>(space)
                               : std::make_shared<base::ConstrainedSpaceInformation>(space);
  const auto validator =
      std::make_shared<GeodesicValidator>(information, constraint, requireChain(arena.cell->model(), query.start));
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
  auto planner = std::make_shared<WithProgress<geometric::RRTConnect>>(arena, information);
  planner->setRange(3);
  contestant.setup->setPlanner(planner);
  contestant.plan = [&setup = *contestant.setup, validator, cell = arena.cell]() -> std::optional<Plan> {
    const auto motion = validator->motionsAlong(setup.getSolutionPath());
    return motion && !motion->empty() ? std::optional(planAlong(cell->model(), *motion)) : std::nullopt;
  };
  return contestant;
}

}  // namespace ompl::bimanual::detail
