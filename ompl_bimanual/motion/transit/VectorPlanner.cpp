#include "ompl_bimanual/motion/transit/VectorPlanner.h"

#include <ompl/base/ScopedState.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/datastructures/NearestNeighborsLinear.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

namespace ompl::bimanual::detail {
namespace {

class BoxSpace final : public base::RealVectorStateSpace {
 public:
  BoxSpace(const Eigen::VectorXd& low, const Eigen::VectorXd& high, bool hasProjections)
      : hasProjections_(hasProjections) {
    constexpr double kRounding = 1e-12;
    for (int k = 0; k < low.size(); ++k) addDimension(low[k] - kRounding, high[k] + kRounding);
  }

  /// RRT-Connect needs none, and the default costs more to make than a short search.
  void registerProjections() override {
    if (hasProjections_) RealVectorStateSpace::registerProjections();
  }

  /// OMPL's own is not vectorised, and is a tenth of a search.
  double distance(const base::State* a, const base::State* b) const override {
    return (vectorOf(a) - vectorOf(b)).norm();
  }

  Eigen::Map<Eigen::VectorXd> vectorOf(const base::State* state) const {
    return {state->as<StateType>()->values, dimension_};
  }

 private:
  bool hasProjections_;
};

class SeededSampler final : public base::StateSampler {
 public:
  SeededSampler(const BoxSpace& space, const VectorProblem& problem, Random& random, int& samplesLeft)
      : StateSampler(&space), box_(space), problem_(problem), random_(random), samplesLeft_(samplesLeft) {}

  void sampleUniform(base::State* state) override {
    --samplesLeft_;
    if (problem_.draw) {
      box_.vectorOf(state) = problem_.draw().cwiseMax(problem_.low).cwiseMin(problem_.high);
      return;
    }
    for (int k = 0; k < problem_.low.size(); ++k)
      box_.vectorOf(state)[k] = random_.uniform(problem_.low[k], problem_.high[k]);
  }
  void sampleUniformNear(base::State* state, const base::State* /*near*/, double /*distance*/) override {
    sampleUniform(state);
  }
  void sampleGaussian(base::State* state, const base::State* /*mean*/, double /*deviation*/) override {
    sampleUniform(state);
  }

 private:
  const BoxSpace& box_;
  const VectorProblem& problem_;
  Random& random_;
  int& samplesLeft_;
};

bool isValid(const VectorProblem& problem, const VectorView& point) {
  return problem.isValid ? problem.isValid(point) : !problem.planner || problem.isFree(point, point);
}

base::PlannerPtr plannerFor(const VectorProblem& problem, const base::SpaceInformationPtr& information) {
  if (problem.planner) return problem.planner(information);
  auto planner = std::make_shared<geometric::RRTConnect>(information);
  planner->setRange(problem.range);
  planner->setNearestNeighbors<NearestNeighborsLinear>();
  return planner;
}

class LineValidator final : public base::MotionValidator {
 public:
  LineValidator(const base::SpaceInformationPtr& information, const BoxSpace& space, const VectorProblem& problem)
      : MotionValidator(information), box_(space), problem_(problem) {}

  bool checkMotion(const base::State* from, const base::State* to) const override {
    return isValid(problem_, box_.vectorOf(to)) && problem_.isFree(box_.vectorOf(from), box_.vectorOf(to));
  }

  bool checkMotion(const base::State* from, const base::State* to,
                   std::pair<base::State*, double>& lastValid) const override {
    if (checkMotion(from, to)) return true;
    if (lastValid.first != nullptr) box_.copyState(lastValid.first, from);
    lastValid.second = 0;
    return false;
  }

 private:
  const BoxSpace& box_;
  const VectorProblem& problem_;
};

}  // namespace

PlannerAllocator oneAtATime(PlannerAllocator allocator) {
  return [allocator = std::move(allocator), turn = std::make_shared<std::mutex>()](const auto& information) {
    const std::scoped_lock lock(*turn);
    return allocator(information);
  };
}

std::optional<VectorPath> connectVectors(const VectorProblem& problem, const Eigen::VectorXd& from,
                                         const Eigen::VectorXd& to, int samples, Random& random,
                                         const StopCondition& stop) {
  for (const Eigen::VectorXd* end : {&from, &to})
    if (!(problem.isValid ? problem.isValid(*end) : problem.isFree(*end, *end))) return std::nullopt;
  auto space = std::make_shared<BoxSpace>(problem.low.cwiseMin(from).cwiseMin(to),
                                          problem.high.cwiseMax(from).cwiseMax(to), static_cast<bool>(problem.planner));
  // Another planner may have threads, which must not share our generator.
  if (!problem.planner || problem.draw)
    space->setStateSamplerAllocator(
        [&](const base::StateSpace*) { return std::make_shared<SeededSampler>(*space, problem, random, samples); });
  auto information = std::make_shared<base::SpaceInformation>(space);
  information->setStateValidityChecker(
      [&](const base::State* state) { return isValid(problem, space->vectorOf(state)); });
  information->setMotionValidator(std::make_shared<LineValidator>(information, *space, problem));
  information->setup();

  base::ScopedState<> start(space);
  base::ScopedState<> goal(space);
  space->vectorOf(start.get()) = from;
  space->vectorOf(goal.get()) = to;
  auto definition = std::make_shared<base::ProblemDefinition>(information);
  definition->setStartAndGoalStates(start, goal);
  const base::PlannerPtr planner = plannerFor(problem, information);
  if (!planner) return std::nullopt;
  planner->setProblemDefinition(definition);
  if (!planner->isSetup()) planner->setup();
  constexpr int kPollsPerSample = 10;
  std::atomic<int> polls = kPollsPerSample * samples;
  const auto isOver = [&] { return (problem.planner ? --polls : samples) <= 0 || stop(); };
  if (planner->solve(base::PlannerTerminationCondition(isOver)) != base::PlannerStatus::EXACT_SOLUTION)
    return std::nullopt;
  const auto solution = std::dynamic_pointer_cast<geometric::PathGeometric>(definition->getSolutionPath());
  if (!solution || solution->getStateCount() < 2) return std::nullopt;
  VectorPath path;
  for (const base::State* state : solution->getStates()) path.emplace_back(space->vectorOf(state));
  const bool isSound =
      !problem.planner ||
      (path.front() == from && path.back() == to && solution->check() &&
       std::ranges::all_of(solution->getStates(), [&](auto* state) { return space->satisfiesBounds(state); }));
  return isSound ? std::optional(std::move(path)) : std::nullopt;
}

}  // namespace ompl::bimanual::detail
