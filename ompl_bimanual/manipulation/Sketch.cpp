#include "ompl_bimanual/manipulation/Sketch.h"

#include "ompl_bimanual/planners/TypeB.h"
#include "ompl_bimanual/transit/Transit.h"

namespace ompl::bimanual::detail {

double Sketch::estimate(const CellModel& cell) const {
  double seconds = estimateTransit(cell.robot, before(transfers.size()), goal);
  for (std::size_t i = 0; i < transfers.size(); ++i)
    seconds += estimateTransit(cell.robot, before(i), transfers[i].motion.front()) +
               Pace::along(cell.robot.paces, transfers[i].motion);
  return seconds;
}

std::optional<Transfer> sketchOn(const Search& search, const HoldList& holds, const Pose& from, const Pose& to,
                                 const Configuration& before, const Configuration* after, const SearchBudget& budget,
                                 Choice choice) {
  if (search.stop() || isSame(from, to)) return std::nullopt;
  HoldsAtPose here(search, from, holds);
  return sketchTransfer(here, to,
                        {.before = &before,
                         .after = after,
                         .pool = queryPool(search.cell.robot),
                         .trials = budget.probePairs * budget.scale,
                         .compared = choice == Choice::Careful ? budget.comparedHolds : 1,
                         .seesDetours = choice == Choice::Careful},
                        budget.scale > 1);
}

std::optional<Route> realise(Search& search, const LocalPlanners& planners, const Sketch& sketch, const Route& known,
                             const SearchBudget& budget, Random& random) {
  const Transfers& transfers = sketch.transfers;
  const std::uint32_t seed = random.seed();
  // Transits have the even places.
  std::vector<std::vector<PiecePtr>> pieces(2 * transfers.size() + 1);
  std::vector<std::optional<Transit>> failures(pieces.size());
  forEach(search.filter, pieces.size(), [&](std::size_t place) {
    const std::size_t index = place / 2;
    const bool isTransit = place % 2 == 0;
    const Configuration& from = isTransit ? sketch.before(index) : transfers[index].motion.front();
    const Configuration& next = index == transfers.size() ? sketch.goal : transfers[index].motion.front();
    const Configuration& to = isTransit ? next : transfers[index].motion.back();
    if (isSame(from, to)) return;
    if (PiecePtr piece = known.pieceBetween(from, to)) {
      pieces[place] = {std::move(piece)};
      return;
    }
    Random own(seed, place);
    const Transit found = isTransit
                              ? planTransit(search, from, to, budget, own)
                              : Transit{planners.transfer(from, to, budget, own).value_or(Waypoints()), {true, true}};
    if (found.path.empty()) {
      failures[place] = found;
      return;
    }
    pieces[place] = Route::along(search.cell, found.path).pieces;
    for (const PiecePtr& piece : pieces[place]) piece->timed(search.cell, search.filter);
  });
  Route route;
  for (std::size_t place = 0; place < pieces.size(); ++place) {
    route.pieces.insert(route.pieces.end(), pieces[place].begin(), pieces[place].end());
    if (failures[place] && place % 2 == 0) blame(search, transfers, place / 2, *failures[place]);
    if (failures[place] && place % 2 == 1) blame(search, {transfers[place / 2]}, 0, *failures[place]);
  }
  // Two transfers on the same holds, with no transit between, are one.
  const auto sameKind = [](const PiecePtr& a, const PiecePtr& b) { return a->isTransfer() == b->isTransfer(); };
  const bool failed = std::ranges::any_of(failures, [](const auto& failure) { return failure.has_value(); });
  if (failed || route.pieces.empty()) return std::nullopt;
  return std::ranges::adjacent_find(route.pieces, sameKind) == route.pieces.end()
             ? route
             : Route::along(search.cell, route.path());
}

}  // namespace ompl::bimanual::detail
