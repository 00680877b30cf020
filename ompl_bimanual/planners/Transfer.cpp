#include "ompl_bimanual/planners/Transfer.h"

#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planners/FlipHeuristic.h"
#include "ompl_bimanual/planners/Problem.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"

namespace ompl::bimanual::detail {

std::optional<Leg> straightTransfer(Station& from, const Pose& to, const LegOptions& options, bool tipping) {
  for (const ObjectPath& path : straightTransfers(from.search().cell, from.pose(), to, tipping))
    if (auto leg = findLeg(from, path, options)) return leg;
  return std::nullopt;
}

std::optional<Leg> plannedTransfer(const base::SpaceInformationPtr& information, Station& from, const Pose& to,
                                   LegOptions options, unsigned iterations, Random& random) {
  const Search& search = from.search();
  options.endsOnly = true;
  auto leg = findLeg(from, {from.pose(), to}, options);
  if (!leg || !leg->holds) return std::nullopt;
  CCPlanner planner(information);
  planner.setSeed(random.seed());
  planner.setMaxIterations(iterations);
  auto motion = solveWith(planner, leg->motion.front(), std::make_shared<PlacementGoal>(information, to), search.stop);
  if (!motion) return std::nullopt;
  for (int a = 0; a < 2; ++a) {
    Hold& hold = (*leg->holds)[a];
    hold.q = motion->back().arms[a];
    const auto away = search.backedOff(a, hold, to);
    if (!away || !search.cell.arm(a).withinLimits(*away)) return std::nullopt;
  }
  leg->motion = std::move(*motion);
  return leg;
}

}  // namespace ompl::bimanual::detail
