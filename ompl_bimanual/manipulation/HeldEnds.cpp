#include "ompl_bimanual/manipulation/HeldEnds.h"

#include "ompl_bimanual/certificate/Landings.h"
#include "ompl_bimanual/planners/FlipHeuristic.h"
#include "ompl_bimanual/planners/TypeB.h"
#include "ompl_bimanual/transit/Transit.h"

namespace ompl::bimanual::detail {

namespace {

std::vector<Pose> landingsFor(const CellModel& cell, const Pose& held, const Pose& towards, const GraspableSet* set,
                              const SearchBudget& budget, Random& random) {
  // What a further transfer and its regrasp cost, in the units of effortBetween().
  constexpr double kRegrasp = 4;
  std::vector<Pose> landings = sampleLandings(cell, set, std::nullopt, budget.landings, random);
  landings.push_back(towards);
  landings.push_back(cell.resting.nearestPlacement(held));
  std::vector<double> costs;
  for (const Pose& landing : landings) {
    const double onwards = isSame(landing, towards) ? 0 : kRegrasp + 0.3 * effortBetween(cell, landing, towards);
    // With noise once a round has failed, so that the next takes another way.
    const double noise = budget.scale > 1 ? random.uniform(0, 2 * kRegrasp) : 0;
    costs.push_back(cell.resting.isStable(landing) ? effortBetween(cell, held, landing) + onwards + noise : INFINITY);
  }
  std::vector<Pose> best;
  for (const std::size_t index : cheapest(costs, 2UL * budget.landingTries)) best.push_back(landings[index]);
  return best;
}

/// On the holds of `held`.
std::optional<Waypoints> carryTo(const Configuration& held, const Pose& to, bool searches, const CellModel& cell,
                                 const LocalPlanners& planners, const SearchBudget& budget, Random& random) {
  if (isSame(held.object, to)) return Waypoints{held, held};
  const ClosedChain chain = requireChain(cell, held);
  for (const ObjectPath& path : straightTransfers(cell, held.object, to, false))
    if (const auto states = chain.track(held, path, nullptr); states && chain.statesAreFree(*states))
      if (auto motion = planners.transfer(held, states->back(), budget, random)) return motion;
  return searches ? planners.searchCarry(held, {to, held.arms, held.grippers}, budget, random) : std::nullopt;
}

}  // namespace

std::optional<Waypoints> putDown(const Problem& problem, int end, const Pose& towards, const Search& search,
                                 const LocalPlanners& planners, const GraspableSet* set, const SearchBudget& budget,
                                 Random& random) {
  constexpr int kBetweenTrees = 8;
  const CellModel& cell = problem.cell;
  const Configuration& held = end == 0 ? problem.start : problem.goal;
  if (cell.resting.classes().empty()) return std::nullopt;
  HoldsAtPose here(search, held.object);
  int rank = 0;
  for (const Pose& landing : landingsFor(cell, held.object, towards, set, budget, random)) {
    const Configuration home = cell.home(landing);
    if (search.stop() || !cell.checker().isFree(home, Scope::onlyObject())) continue;
    const bool searches = ++rank % kBetweenTrees == 0;
    std::optional<Waypoints> motion;
    if (end == 0 || problem.goalIsState) {
      motion = carryTo(held, landing, searches, cell, planners, budget, random);
    } else {
      const bool stays = isSame(held.object, landing);
      const HoldOptions options{.after = &home,
                                .mustCarry = cell.resting.contacts(held.object, kFootTolerance).empty(),
                                .pool = queryPool(cell.robot),
                                .trials = budget.pairs,
                                .staysHeld = !stays};
      auto transfer = stays ? findTransfer(here, {landing}, options)
                            : straightTransfer(planners, here, landing, options, false, budget, random);
      if (!transfer && !stays && searches)
        transfer = searchedTransfer(planners, here, landing, options, budget, random);
      if (transfer) motion = stays ? Waypoints(2, transfer->motion.front()) : std::move(transfer->motion);
    }
    // Holds from which the arms cannot get away would waste a whole search.
    if (motion && (!cell.checker().isFree(home, {}) ||
                   !planTransit(search, motion->back(), home, SearchBudget::ofHub(1), random).path.empty()))
      return motion;
  }
  return std::nullopt;
}

std::optional<Waypoints> carryAcross(const Problem& problem, const LocalPlanners& planners, const SearchBudget& budget,
                                     Random& random) {
  if (!problem.goalIsState)
    return carryTo(problem.start, problem.goal.object, true, problem.cell, planners, budget, random);
  if (isSame(problem.start, problem.goal)) return Waypoints{problem.start, problem.goal};
  return requireChain(problem.cell, problem.start).contains(problem.goal)
             ? planners.transfer(problem.start, problem.goal, budget, random)
             : std::nullopt;
}

}  // namespace ompl::bimanual::detail
