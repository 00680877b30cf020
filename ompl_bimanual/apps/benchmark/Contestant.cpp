#include "ompl_bimanual/apps/benchmark/Contestant.h"

#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include <boost/algorithm/string/predicate.hpp>

#include "ompl_bimanual/apps/benchmark/ConstrainedBaseline.h"
#include "ompl_bimanual/apps/benchmark/StockPlanners.h"
#include "ompl_bimanual/manipulation/ManipulationPlanner.h"
#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planners/InPlacementPlanner.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/util/InputError.h"

namespace ompl::bimanual::detail {
namespace {

using Suite = Campaign::Suite;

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
  return inOurSpace(std::make_shared<BimanualStateSpace>(arena.cell), query, allocate);
}

/// The baselines stop at their first plan, and so do ours unless a parameter says otherwise.
base::PlannerPtr toFirstPlan(base::PlannerPtr planner) {
  if (auto* anytime = dynamic_cast<ManipulationPlanner*>(planner.get())) anytime->setEffort(0);
  if (auto* chain = dynamic_cast<CCPlanner*>(planner.get())) chain->setShortcutIterations(0);
  return planner;
}

template <typename Planner>
Contestant ours(const Arena& arena, const BenchmarkQuery& query) {
  return inWholeSpace(arena, query, [&](const auto& information) {
    return toFirstPlan(std::make_shared<WithProgress<Planner>>(arena, information));
  });
}

Contestant certified(const Arena& arena, const BenchmarkQuery& query) {
  return inWholeSpace(arena, query, [&](const auto& information) {
    return toFirstPlan(std::make_shared<WithProgress<ManipulationPlanner>>(arena, information, arena.certificate));
  });
}

/// An optimising planner is satisfied with its first path, as all others are.
Contestant onOurChain(const Arena& arena, const BenchmarkQuery& query, const base::PlannerAllocator& allocate) {
  Contestant contestant = inOurSpace(std::make_shared<ClosedChainStateSpace>(arena.cell, query.start), query, allocate);
  const auto length = std::make_shared<base::PathLengthOptimizationObjective>(contestant.setup->getSpaceInformation());
  length->setCostThreshold(base::Cost(std::numeric_limits<double>::max()));
  contestant.setup->setOptimizationObjective(length);
  return contestant;
}

Contestant tunedRrtConnect(const Arena& arena, const BenchmarkQuery& query) {
  return onOurChain(arena, query, [&](const auto& information) {
    auto planner = std::make_shared<WithProgress<geometric::RRTConnect>>(arena, information);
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
  for (const auto& own : campaign.ownPlanners) {
    const auto make = [&allocate = own.second](const Arena& arena, const BenchmarkQuery& query) {
      return inWholeSpace(arena, query, allocate);
    };
    types.push_back({own.first, own.first + "_InPlacement", Suite::InPlacement, make});
    types.push_back({own.first, own.first + "_Whole", Suite::Whole, make});
    // Beside other suites, it may have been written for the whole space.
    if (campaign.suites == std::vector{Suite::ClosedChain})
      types.push_back({own.first, own.first + "_ClosedChain", Suite::ClosedChain, onChain(own.second)});
  }
  return types;
}

}  // namespace ompl::bimanual::detail
