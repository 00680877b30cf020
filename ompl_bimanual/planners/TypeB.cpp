#include "ompl_bimanual/planners/TypeB.h"

#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planners/FlipHeuristic.h"
#include "ompl_bimanual/planners/SolveWith.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"

namespace ompl::bimanual::detail {

std::optional<Transfer> straightTransfer(HoldsAtPose& from, const Pose& to, const HoldOptions& options, bool tipping) {
  for (const ObjectPath& path : straightTransfers(from.search().cell, from.pose(), to, tipping))
    if (auto transfer = findTransfer(from, path, options)) return transfer;
  return std::nullopt;
}

std::optional<Transfer> plannedTransfer(const base::SpaceInformationPtr& information, HoldsAtPose& from, const Pose& to,
                                        HoldOptions options, unsigned iterations, Random& random) {
  const Search& search = from.search();
  options.endsOnly = true;
  auto transfer = findTransfer(from, {from.pose(), to}, options);
  if (!transfer || !transfer->holds) return std::nullopt;
  CCPlanner planner(information);
  planner.setSeed(random.seed());
  planner.setMaxIterations(iterations);
  auto motion =
      solveWith(planner, transfer->motion.front(), std::make_shared<PlacementGoal>(information, to), search.stop);
  if (!motion) return std::nullopt;
  for (int a = 0; a < 2; ++a) {
    Hold& hold = (*transfer->holds)[a];
    hold.q = motion->back().arms[a];
    const auto away = search.backedOff(a, hold, to);
    if (!away || !search.cell.arm(a).withinLimits(*away)) return std::nullopt;
  }
  transfer->motion = std::move(*motion);
  return transfer;
}

}  // namespace ompl::bimanual::detail
