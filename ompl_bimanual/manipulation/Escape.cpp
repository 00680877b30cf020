#include "ompl_bimanual/manipulation/Escape.h"

#include "ompl_bimanual/holds/ObjectPath.h"
#include "ompl_bimanual/planners/TypeB.h"
#include "ompl_bimanual/transit/Transit.h"

namespace ompl::bimanual::detail {

std::optional<Waypoints> escapeToRoadmap(Search& search, const LocalPlanners& planners, const GraspableSet& set,
                                         const Configuration& end, const SearchBudget& budget, Random& random) {
  constexpr int kNearCells = 60;
  constexpr int kBetweenTrees = 5;
  constexpr int kBetweenSlides = 30;
  const CellModel& cell = search.cell;
  const GraspableSet main = set.group(0);
  std::vector<Pose> landings = sampleLandings(cell, &main, std::nullopt, budget.landings, random);
  for (const auto& [component, gridCell, distance] : main.near(cell, end.object, kNearCells))
    if (distance > 0.1) landings.push_back(main.poseOf(cell, main.components[component], gridCell));
  std::vector<double> seconds = Stop(search, end, usualHolds(cell.robot)).secondsTo(search, landings);
  // With some noise, since a round that follows a failure should not take the same way out.
  for (double& guess : seconds) guess *= random.uniform(1, 1.3);

  HoldsAtPose here(search, end.object);
  const HoldOptions options{.before = &end, .pool = queryPool(cell.robot), .trials = budget.pairs / 2};
  int rank = 0;
  for (const std::size_t index : cheapest(seconds, static_cast<std::size_t>(kBetweenSlides) * budget.scale)) {
    const Configuration landed = cell.home(landings[index]);
    if (search.stop() || !cell.checker().isFree(landed, {})) continue;
    auto transfer = straightTransfer(planners, here, landed.object, options, true, budget, random);
    if (!transfer && rank % kBetweenSlides == 0 && onOneLevel(end.object, landed.object))
      if (auto slide = planners.searchSlide(end, landed, budget, random)) return slide;
    if (!transfer && rank % kBetweenTrees == 0)
      transfer = searchedTransfer(planners, here, landed.object, options, budget, random);
    ++rank;
    if (!transfer) continue;
    if (auto path =
            joinTransfers(search, end, {*transfer}, transfer->motion.back(), {std::min(budget.scale, 4)}, random))
      return path;
  }
  return std::nullopt;
}

}  // namespace ompl::bimanual::detail
