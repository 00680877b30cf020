#include "ompl_bimanual/planning/planners/LocalPlanners.h"

#include <ompl/base/goals/GoalState.h>
#include <ompl/geometric/PathGeometric.h>

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/holds/ObjectPath.h"
#include "ompl_bimanual/motion/transit/VectorPlanner.h"
#include "ompl_bimanual/planning/spaces/Validators.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {
namespace {

/// Polls of its termination condition that a user's planner gets for each iteration that ours would.
constexpr int kPollsPerIteration = 20;

template <typename Space, typename... Arguments>
std::shared_ptr<BimanualStateSpace> makeSpace(bool projections, const Arguments&... arguments) {
  if (projections) return std::make_shared<Space>(arguments...);
  return std::make_shared<WithoutProjections<Space>>(arguments...);
}

base::ScopedState<> stateOf(const base::SpaceInformationPtr& information, const Configuration& configuration) {
  base::ScopedState<> state(information);
  spaceOf(*information).setConfiguration(state.get(), configuration);
  return state;
}

base::GoalPtr goalAt(const base::SpaceInformationPtr& information, const Configuration& configuration) {
  auto goal = std::make_shared<base::GoalState>(information);
  goal->setState(stateOf(information, configuration));
  goal->setThreshold(1e-6);
  return goal;
}

/// A limit that the user set comes before ours.
unsigned limitOf(unsigned users, int ours) { return users != 0 ? users : static_cast<unsigned>(ours); }

}  // namespace

std::optional<Waypoints> solveWith(base::Planner& planner, const Configuration& start, const base::GoalPtr& goal,
                                   const StopCondition& stop) {
  const base::SpaceInformationPtr& information = planner.getSpaceInformation();
  auto definition = std::make_shared<base::ProblemDefinition>(information);
  definition->addStartState(stateOf(information, start));
  definition->setGoal(goal);
  planner.setProblemDefinition(definition);
  if (!planner.isSetup()) planner.setup();
  if (planner.solve(base::PlannerTerminationCondition(stop)) != base::PlannerStatus::EXACT_SOLUTION)
    return std::nullopt;
  const auto solution = std::dynamic_pointer_cast<geometric::PathGeometric>(definition->getSolutionPath());
  if (!solution || solution->getStateCount() == 0) return std::nullopt;
  Waypoints path;
  path.reserve(solution->getStateCount());
  for (const base::State* step : solution->getStates()) path.push_back(spaceOf(*information).configuration(step));
  return path;
}

LocalPlanners::LocalPlanners(CellPtr cell, Roles roles, StopCondition stop, const GraspSet* knownGrasps)
    : cell_(std::move(cell)),
      roles_(std::move(roles)),

      stop_(std::move(stop)),
      knownGrasps_(knownGrasps) {
  if (base::PlannerAllocator& transit = roles_.users.transit) transit = oneAtATime(std::move(transit));
}

std::optional<Waypoints> LocalPlanners::transfer(const Configuration& from, const Configuration& to,
                                                 const SearchBudget& budget, Random& random) const {
  const CellModel& cell = cell_->model();
  if (isSame(from, to)) return Waypoints{from};
  const bool slides = onOneLevel(from.object, to.object) && !cell.resting.isInNest(from.object) &&
                      !cell.resting.isInNest(to.object) &&
                      cell.validator.isValidForObject(slidePath(cell, from.object, to.object));
  return slides ? slide(from, to, true, budget, random) : carry(from, to, Carry::Straight, budget, random);
}

std::optional<Waypoints> LocalPlanners::searchCarry(const Configuration& from, const Configuration& to,
                                                    const SearchBudget& budget, Random& random) const {
  return carry(from, to, Carry::Searched, budget, random);
}

std::optional<Waypoints> LocalPlanners::searchExactCarry(const Configuration& from, const Configuration& to,
                                                         const SearchBudget& budget, Random& random) const {
  return carry(from, to, Carry::SearchedExactly, budget, random);
}

std::optional<Waypoints> LocalPlanners::regraspingFlip(const Configuration& from, const Configuration& to,
                                                       const SearchBudget& budget, Random& random) const {
  return carry(from, to, Carry::Regrasping, budget, random);
}

std::optional<Waypoints> LocalPlanners::searchSlide(const Configuration& from, const Configuration& to,
                                                    const SearchBudget& budget, Random& random) const {
  return slide(from, to, false, budget, random);
}

base::SpaceInformationPtr LocalPlanners::informationFor(const Configuration& from, bool keepsHolds,
                                                        bool forOurs) const {
  std::shared_ptr<BimanualStateSpace> space;
  try {
    space = keepsHolds ? makeSpace<ClosedChainStateSpace>(!forOurs, cell_, from)
                       : makeSpace<BimanualStateSpace>(!forOurs, cell_);
  } catch (const InputError&) {
    return nullptr;  // a damaged certificate may name a grasp that does not hold
  }
  return makeSpaceInformation(space);
}

std::optional<Waypoints> LocalPlanners::slide(const Configuration& from, const Configuration& to, bool keepsHolds,
                                              const SearchBudget& budget, Random& random) const {
  const auto information = informationFor(from, keepsHolds, !roles_.users.inPlacement);
  if (!information) return std::nullopt;
  if (roles_.users.inPlacement)
    return askUsers(roles_.users.inPlacement, information, from, to,
                    (keepsHolds ? 1 : kPollsPerIteration) * kPollsPerIteration * budget.slideSamples());
  InPlacementPlanner planner(information);
  const InPlacementPlanner& settings = roles_.inPlacementSettings != nullptr ? *roles_.inPlacementSettings : planner;
  planner.knownGrasps_ = knownGrasps_;
  planner.setTransitPlanner(transitPlanner());
  planner.setSeed(random.seed());
  planner.setRange(settings.getRange());
  planner.setRegrasps(!keepsHolds && settings.getRegrasps());
  planner.setBendIterations(settings.getBendIterations());
  planner.setMaxRounds(
      limitOf(settings.getMaxRounds(), static_cast<int>(std::bit_width(static_cast<unsigned>(budget.scale)))));
  return solveWith(planner, from, goalAt(information, to), stop_);
}

std::optional<Waypoints> LocalPlanners::carry(const Configuration& from, const Configuration& to, Carry kind,
                                              const SearchBudget& budget, Random& random) const {
  const bool searches = kind == Carry::Searched || kind == Carry::SearchedExactly;
  const auto information = informationFor(from, kind != Carry::Regrasping, !roles_.users.closedChain);
  if (!information) return std::nullopt;
  if (roles_.users.closedChain)
    return askUsers(roles_.users.closedChain, information, from, to,
                    (searches ? kPollsPerIteration : 1) * kPollsPerIteration * budget.treeIterations);
  CCPlanner planner(information);
  const CCPlanner& settings = roles_.closedChainSettings != nullptr ? *roles_.closedChainSettings : planner;
  planner.knownGrasps_ = knownGrasps_;
  planner.setTransitPlanner(transitPlanner());
  planner.setSeed(random.seed());
  planner.setRange(settings.getRange());
  planner.setNeighbors(settings.getNeighbors());
  planner.setShortcutIterations(settings.getShortcutIterations());
  planner.setBendIterations(settings.getBendIterations());
  planner.setMaxIterations(limitOf(settings.getMaxIterations(), searches ? budget.treeIterations : 1));
  auto motion = solveWith(
      planner, from,
      kind == Carry::Searched ? std::make_shared<PlacementGoal>(information, to.object) : goalAt(information, to),
      stop_);
  if (searches) record(planner);
  return motion;
}

void LocalPlanners::record(const CCPlanner& planner) const {
  constexpr std::size_t kMostEdges = 4096;
  const std::scoped_lock lock(recording_);
  if (trees_.size() < kMostEdges) std::ranges::copy(planner.treeEdges(), std::back_inserter(trees_));
}

std::optional<Waypoints> LocalPlanners::askUsers(const base::PlannerAllocator& allocate,
                                                 const base::SpaceInformationPtr& information,
                                                 const Configuration& from, const Configuration& to, int polls) const {
  std::optional<Waypoints> states;
  // Isolated, or a planner with threads of its own could pick up a task that waits for this lock.
  tbb::this_task_arena::isolate([&] {
    const std::scoped_lock lock(usersTurn_);
    std::atomic<int> left = polls;
    if (const base::PlannerPtr planner = allocate(information))
      states = solveWith(*planner, from, goalAt(information, to), [&] { return --left < 0 || stop_(); });
  });
  if (!states || !isSame(states->front(), from) || !isSame(states->back(), to)) return std::nullopt;
  const BimanualStateSpace whole(cell_);
  Waypoints path{from};
  for (const Configuration& next : *states) {
    if (isSame(path.back(), next)) continue;
    auto motion = whole.motion(path.back(), next);
    if (!motion) motion = spaceOf(*information).motion(path.back(), next);
    if (!motion) return std::nullopt;
    append(path, *motion);
  }
  return path;
}

}  // namespace ompl::bimanual::detail
