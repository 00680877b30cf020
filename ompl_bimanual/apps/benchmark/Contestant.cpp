#include "ompl_bimanual/apps/benchmark/Contestant.h"

#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include <boost/algorithm/string/predicate.hpp>

#include "ompl_bimanual/apps/benchmark/ConstrainedBaseline.h"
#include "ompl_bimanual/apps/benchmark/RandomMmp.h"
#include "ompl_bimanual/apps/benchmark/StockPlanners.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planners/InPlacementPlanner.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/spaces/PathLength.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {
namespace {

Contestant inOurSpace(const std::shared_ptr<BimanualStateSpace>& space, const BenchmarkQuery& query,
                      const base::PlannerAllocator& allocate) {
  auto setup = std::make_unique<QuietSetup>(makeSpaceInformation(space));
  base::ScopedState<> start(space);
  base::ScopedState<> goal(space);
  space->setConfiguration(start.get(), query.start);
  space->setConfiguration(goal.get(), query.goal);
  setup->setStartAndGoalStates(start, goal, 1e-6);
  setup->setPlanner(allocate(setup->getSpaceInformation()));
  const auto plan = [&solved = *setup]() -> std::optional<Plan> {
    try {
      return makePlan(solved.getSolutionPath());
    } catch (const InputError&) {
      return std::nullopt;
    }
  };
  return {std::move(setup), plan};
}

Contestant inWholeSpace(const Arena& arena, const BenchmarkQuery& query, const base::PlannerAllocator& allocate) {
  return inOurSpace(std::make_shared<BimanualStateSpace>(arena.cell()), query, allocate);
}

/// The baselines stop at their first plan, and so do ours unless a parameter says otherwise.
base::PlannerPtr toFirstPlan(base::PlannerPtr planner) {
  if (auto* anytime = dynamic_cast<ManipulationPlanner*>(planner.get())) anytime->setEffort(0);
  if (auto* chain = dynamic_cast<CCPlanner*>(planner.get())) chain->setShortcutIterations(0);
  return planner;
}

template <typename Planner>
Contestant ours(const Arena& arena, const BenchmarkQuery& query) {
  return inWholeSpace(arena, query,
                      [&](const auto& information) { return toFirstPlan(std::make_shared<Planner>(information)); });
}

Contestant certified(Arena& arena, const BenchmarkQuery& query) {
  return inWholeSpace(arena, query, [&](const auto& information) {
    return toFirstPlan(std::make_shared<ManipulationPlanner>(information, arena.certificate()));
  });
}

/// PRM and LazyPRM call themselves optimising because their starred kin derive from them.
bool optimises(const base::Planner& planner) {
  return planner.getSpecs().optimizingPaths && planner.getName() != "PRM" && planner.getName() != "LazyPRM";
}

/// An optimising planner goes on until the time limit, or until its path is shorter than `cost_threshold`.
Contestant onOurChain(const Arena& arena, const BenchmarkQuery& query, const base::PlannerAllocator& allocate) {
  Contestant contestant =
      inOurSpace(std::make_shared<ClosedChainStateSpace>(arena.cell(), query.start), query, allocate);
  const auto length = std::make_shared<PathLength>(contestant.setup->getSpaceInformation());
  if (optimises(*contestant.setup->getPlanner()))
    contestant.spaceParameters.declareParam<double>(
        "cost_threshold", [length](double cost) { length->setCostThreshold(base::Cost(cost)); },
        [length] { return length->getCostThreshold().value(); });
  else
    length->setCostThreshold(base::Cost(std::numeric_limits<double>::max()));
  contestant.setup->setOptimizationObjective(length);
  return contestant;
}

Contestant tunedRrtConnect(const Arena& arena, const BenchmarkQuery& query) {
  return onOurChain(arena, query, [&](const auto& information) {
    auto planner = std::make_shared<geometric::RRTConnect>(information);
    planner->setRange(1);
    return planner;
  });
}

}  // namespace

std::vector<PlannerType> plannerTypes(const Campaign& campaign) {
  const auto on = [](ConstrainedSpace space) {
    return
        [space](const Arena& arena, const BenchmarkQuery& query) { return constrainedBaseline(arena, query, space); };
  };
  std::vector<PlannerType> types{
      {"ccplanner", "CCPlanner", Suite::ClosedChain, ours<CCPlanner>},
      {"rrtconnect_chain", "RRTConnect_ClosedChain", Suite::ClosedChain, tunedRrtConnect},
      {"rrtconnect_projected", "RRTConnect_Projected", Suite::ClosedChain, on(ConstrainedSpace::Projected)},
      {"rrtconnect_atlas", "RRTConnect_Atlas", Suite::ClosedChain, on(ConstrainedSpace::Atlas)},
      {"rrtconnect_tangentbundle", "RRTConnect_TangentBundle", Suite::ClosedChain, on(ConstrainedSpace::TangentBundle)},
      {"inplacementplanner", "InPlacementPlanner", Suite::InPlacement, ours<InPlacementPlanner>},
      {"manipulationplanner", "ManipulationPlanner", Suite::Whole, certified},
      {"manipulationplanner_cold", "ManipulationPlanner_Cold", Suite::Whole, ours<ManipulationPlanner>}};
  const auto onChain = [](const base::PlannerAllocator& allocate) {
    return [allocate](const Arena& arena, const BenchmarkQuery& query) { return onOurChain(arena, query, allocate); };
  };
  const auto isOwn = [&](const std::string& key) {
    return std::ranges::any_of(campaign.ownPlanners, [&](const auto& own) { return boost::iequals(own.first, key); });
  };
  for (const auto& [key, name, allocate] : stockPlanners())
    if (!isOwn(key)) types.push_back({key, name, Suite::ClosedChain, onChain(allocate), false});
  const auto addMultiModal = [&](const std::string& name, const base::PlannerAllocator& allocate) {
    const auto make = [allocate](const Arena& arena, const BenchmarkQuery& query) {
      return inWholeSpace(arena, query, allocate);
    };
    types.push_back({name, name, Suite::InPlacement, make, true, "_InPlacement"});
    types.push_back({name, name, Suite::Whole, make, true, "_Whole"});
  };
  if (!isOwn("RandomMMP"))
    addMultiModal("RandomMMP",
                  [](const auto& information) { return std::make_shared<baselines::RandomMmp>(information); });
  for (const auto& [name, allocate] : campaign.ownPlanners) {
    addMultiModal(name, allocate);
    // Beside other suites, it may have been written for the whole space.
    if (campaign.suites == std::vector{Suite::ClosedChain})
      types.push_back({name, name, Suite::ClosedChain, onChain(allocate), true, "_ClosedChain"});
  }
  return types;
}

}  // namespace ompl::bimanual::detail
