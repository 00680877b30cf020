#include "ompl_bimanual/planning/planners/TypeB.h"

#include "ompl_bimanual/planning/planners/FlipHeuristic.h"
#include "ompl_bimanual/planning/planners/Regrasp.h"

namespace ompl::bimanual::detail {
namespace {

std::optional<Transfer> alongStraightPaths(HoldsAtPose& from, const Pose& to, const HoldOptions& options,
                                           bool tipping) {
  for (const ObjectPath& path : straightTransfers(from.search().cell, from.pose(), to, tipping))
    if (auto transfer = findTransfer(from, path, options)) return transfer;
  return std::nullopt;
}

}  // namespace

std::optional<Transfer> candidateTransfer(HoldsAtPose& from, const Pose& to, HoldOptions options, bool tipping) {
  options.realise = [](const Waypoints& states) { return states; };
  return alongStraightPaths(from, to, options, tipping);
}

std::optional<Transfer> straightTransfer(const LocalPlanners& planners, HoldsAtPose& from, const Pose& to,
                                         HoldOptions options, bool tipping, const SearchBudget& budget,
                                         Random& random) {
  options.realise = [&](const Waypoints& states) {
    return planners.transfer(states.front(), states.back(), budget, random);
  };
  return alongStraightPaths(from, to, options, tipping);
}

std::optional<Transfer> searchedTransfer(const LocalPlanners& planners, HoldsAtPose& from, const Pose& to,
                                         HoldOptions options, const SearchBudget& budget, Random& random) {
  const Search& search = from.search();
  options.endsOnly = true;
  auto transfer = findTransfer(from, {from.pose(), to}, options);
  if (!transfer || !transfer->holds) return std::nullopt;
  auto motion = planners.searchCarry(transfer->motion.front(), transfer->motion.back(), budget, random);
  if (!motion) return std::nullopt;
  transfer->holds = movedTo(*transfer->holds, motion->back());
  if (!canLetGo(search, *transfer->holds, to)) return std::nullopt;
  transfer->motion = std::move(*motion);
  return transfer;
}

std::optional<Transfer> regraspingTransfer(const LocalPlanners& planners, HoldsAtPose& from, const Pose& to,
                                           const HoldOptions& options, const SearchBudget& budget, Random& random) {
  const auto ends = from.search().cell.scene.settings.oneArmRegrasp ? regraspEnds(from, to, options) : std::nullopt;
  auto motion = ends ? planners.regraspingFlip((*ends)[0], (*ends)[1], budget, random) : std::nullopt;
  return motion ? std::optional(Transfer{std::move(*motion), std::nullopt}) : std::nullopt;
}

}  // namespace ompl::bimanual::detail
