#include "ompl_bimanual/manipulation/Improver.h"

#include "ompl_bimanual/manipulation/LandingSearch.h"
#include "ompl_bimanual/manipulation/Refine.h"
#include "ompl_bimanual/planners/FlipHeuristic.h"
#include "ompl_bimanual/planners/TypeB.h"
#include "ompl_bimanual/transit/Transit.h"

namespace ompl::bimanual::detail {
namespace {

constexpr int kMostTransfers = 4;

Sketch sketchOf(const Search& search, const Route& route) {
  return {route.start(), route.goal(), route.transfers(search)};
}

}  // namespace

void Improver::prepare(const Configuration& goal, int holds) {
  const bool widens = holds > holds_;
  holds_ = std::max(holds_, holds);
  parallelFor(2, [&](int end) {
    const Configuration& state = end == 0 ? problem_.start : goal;
    if (widens || !stops_[end] || !isSame(stops_[end]->state(), state)) stops_[end].emplace(search_, state, holds_);
  });
}

std::optional<Route> Improver::shortcut(const SearchBudget& usual, Random& random) {
  constexpr int kTries = 3;
  const CellModel& cell = search_.cell;
  const SearchBudget budget = usual.forQuickMotion(1);
  prepare(problem_.goalClass ? problem_.start : problem_.goal, usual.scale * usualHolds(cell.robot));
  // Where something stands in the way of every straight flip, one long carry beats many short ones.
  if (!problem_.goalClass && straightTransfers(cell, problem_.start.object, problem_.goal.object, true).empty())
    if (auto route = searchedCarry(search_, budget, random)) return route;
  for (int attempt = 0; attempt < kTries && !search_.stop(); ++attempt) {
    auto sketch = problem_.goalClass
                      ? sketchToAny(search_, *stops_[0], problem_.goal,
                                    sampleLandings(cell, set_, problem_.goalClass, budget.landings, random), budget)
                      : quickestSketch(budget, random);
    if (!sketch) return std::nullopt;

    if (auto route = realise(search_, planners_, *sketch, {}, budget, random)) return route;
  }
  return std::nullopt;
}

/// Most queries need one transfer or two. The rest gain so much by each that is saved that they get several searches.
std::optional<Sketch> Improver::quickestSketch(const SearchBudget& budget, Random& random) const {
  const CellModel& cell = search_.cell;
  const auto searchWith = [&](int mostTransfers, Random& own) {
    // A certificate may lack the very landings that this query needs.
    const GraspableSet* set = budget.scale > 2 && own.below(2) == 0 ? nullptr : set_;
    auto sketch = sketchBetween(search_, *stops_[0], *stops_[1],
                                sampleLandings(cell, set, std::nullopt, budget.landings, own), mostTransfers, budget);
    if (sketch) Refiner(search_, *sketch, {&*stops_[0], &*stops_[1]}, budget).shareHolds();
    return sketch;
  };
  if (auto sketch = searchWith(2, random)) return sketch;
  std::vector<std::optional<Sketch>> found(budget.hardSearches);
  const std::uint32_t seed = random.seed();
  forEach(search_.filter, found.size(), [&](std::size_t i) {
    Random own(seed, i);
    found[i] = searchWith(kMostTransfers, own);
  });
  return std::ranges::min(found, {}, [&](const auto& sketch) { return sketch ? sketch->estimate(cell) : INFINITY; });
}

/// Few pairs of holds get through, and which ones shows only by trying. So several are tried from each end.
std::optional<Route> Improver::searchedCarry(Search& search, const SearchBudget& budget, Random& random) const {
  constexpr int kAtOnce = 4;
  const CellModel& cell = search.cell;
  const std::uint32_t seed = random.seed();
  const std::array ends{stops_[0]->state(), stops_[1]->state()};
  std::array<Stop, 2> wide{Stop(search, ends[0], 8 * usualHolds(cell.robot)),
                           Stop(search, ends[1], 8 * usualHolds(cell.robot))};
  std::optional<Route> best;
  for (int first = 0, found = 0; first < budget.carries && found < budget.carriesCompared && !search.stop();
       first += kAtOnce) {
    // Until there is one, each batch searches longer: between shelves, a carry takes many times the usual.
    SearchBudget longer = budget;
    if (!best) longer.treeIterations *= std::min(1 + first, 8);
    std::array<std::optional<Route>, kAtOnce> routes;
    forEach(search.filter, kAtOnce, [&](std::size_t i) {
      Random own(seed, first + i);
      Search trying = search;
      const std::size_t side = i % 2;
      HoldsAtPose here(trying, ends[side].object, wide[side].thinned(cell, first + i < 2 ? 1 : 0.4, own).holds());
      const HoldOptions options{
          .before = &ends[side], .after = &ends[1 - side], .pool = 8 * queryPool(cell.robot), .trials = budget.pairs};
      auto transfer = searchedTransfer(planners_, here, ends[1 - side].object, options, longer, own);
      if (!transfer) return;
      if (side == 1) transfer = reversed(Transfers{*transfer}).front();
      routes[i] = realise(trying, planners_, {ends[0], ends[1], {*transfer}}, Route::along(cell, transfer->motion),
                          budget, own);
    });
    for (std::optional<Route>& route : routes) {
      found += route ? 1 : 0;
      if (route && (!best || route->seconds(cell, search.filter) < best->seconds(cell, search.filter)))
        best = std::move(route);
    }
  }
  return best;
}

void Improver::pass(int number, const Route& best, const Offer& offer, Random random) {
  constexpr int kAllHolds = 16;
  const CellModel& cell = search_.cell;
  if (std::ranges::none_of(best.pieces, &Piece::isTransfer)) {
    offer(polished(best, SearchBudget{}.forQuickMotion(2), random));
    return;
  }
  if (number == 0) {
    if (auto route = shortcut({}, random)) {
      offer(std::move(*route));
      return;
    }
  }
  // A sketch takes the object to rest between its transfers.
  if (std::ranges::any_of(best.pieces, &Piece::isRegrasp)) {
    offer(polished(best, SearchBudget{}.forQuickMotion(2), random));
    return;
  }
  prepare(best.goal(), (number == 0 ? 1 : kAllHolds) * usualHolds(cell.robot));
  const double most = sketchOf(search_, best).estimate(cell);
  const std::uint32_t seed = random.seed();
  std::vector<std::optional<Route>> found(number == 0 ? 1 : 2);
  forEach(search_.filter, found.size(), [&](std::size_t i) {
    Random own(seed, i);
    Search search = search_;
    found[i] = i % 2 == 0 ? varied(search, best, own) : afresh(search, best, most, own);
    if (found[i]) found[i]->seconds(cell, search_.filter);
  });
  // A candidate has had less polish than the best route, so one that comes near it gets its share first.
  constexpr double kNear = 1.06;
  const auto secondsOf = [&](const std::optional<Route>& route) {
    return route ? route->seconds(cell, search_.filter) : INFINITY;
  };
  const std::optional<Route>& leader = *std::ranges::min_element(found, {}, secondsOf);
  const SearchBudget budget = SearchBudget{}.forQuickMotion(2);
  const bool isNear = leader && secondsOf(leader) < kNear * best.seconds(cell, search_.filter);
  Route next = polished(isNear ? *leader : best, budget, random);
  for (std::optional<Route>& route : found)
    if (route) offer(std::move(*route));
  offer(std::move(next));
}

void Improver::refine(const Search& search, Sketch& sketch, int tries, Random& random) const {
  const SearchBudget budget = SearchBudget{}.forQuickMotion(2);
  Refiner refiner(search, sketch, {&*stops_[0], &*stops_[1]}, budget);
  refiner.merge();
  refiner.shareHolds();
  for (std::size_t i = 0; i < sketch.transfers.size(); ++i) {
    if (i + 1 < sketch.transfers.size()) refiner.shiftLanding(i, tries, random);
    refiner.rechoose(i);
  }
}

std::optional<Route> Improver::afresh(Search& search, const Route& best, double most, Random& random) const {
  constexpr double kHopeless = 1.08;
  const CellModel& cell = search.cell;
  const SearchBudget budget = SearchBudget{}.forQuickMotion(2);
  if (straightTransfers(cell, best.start().object, best.goal().object, true).empty() && random.below(2) == 0)
    return searchedCarry(search, budget, random);
  const double share = random.uniform(0.5, 1);
  const Stop from = stops_[0]->thinned(search.cell, share, random);
  const Stop to = stops_[1]->thinned(search.cell, share, random);
  auto sketch = sketchBetween(search, from, to, sampleLandings(cell, set_, std::nullopt, budget.landings, random),
                              std::clamp(static_cast<int>(best.pieces.size()) / 2, 2, kMostTransfers), budget);
  if (!sketch) return std::nullopt;
  refine(search, *sketch, 2 * budget.landingShifts, random);
  return sketch->estimate(cell) < kHopeless * most ? realise(search, planners_, *sketch, best, budget, random)
                                                   : std::nullopt;
}

std::optional<Route> Improver::varied(Search& search, const Route& best, Random& random) const {
  const SearchBudget budget = SearchBudget{}.forQuickMotion(2);
  Sketch sketch = sketchOf(search, best);
  const double share = random.uniform(0.2, 1);
  const Stop from = stops_[0]->thinned(search.cell, share, random);
  const Stop to = stops_[1]->thinned(search.cell, share, random);
  Refiner refiner(search, sketch, {&from, &to}, budget);
  refiner.merge();
  const std::size_t index = random.below(sketch.transfers.size());
  refiner.rechoose(index);
  if (sketch.transfers.size() > 1) {
    const std::size_t landing =
        index == 0 || (index + 1 < sketch.transfers.size() && random.below(2) == 0) ? index : index - 1;
    if (random.below(2) == 0) refiner.shiftLanding(landing, 2 * budget.landingShifts, random);
    refiner.rechoose(landing == index ? index + 1 : landing);
  }
  return realise(search, planners_, sketch, best, budget, random);
}

Route Improver::polished(const Route& route, const SearchBudget& budget, Random& random) const {
  const CellModel& cell = search_.cell;
  const std::uint32_t seed = random.seed();
  Route quicker = route;
  forEach(search_.filter, route.pieces.size(), [&](std::size_t i) {
    Random own(seed, i);
    const Piece& piece = *route.pieces[i];
    const Configuration& from = piece.path().front();
    const Configuration& to = piece.path().back();
    const Waypoints path = piece.isTransfer() ? planners_.transfer(from, to, budget, own).value_or(Waypoints())
                                              : planTransit(search_, from, to, budget, own).path;
    if (path.empty()) return;
    const Route other = Route::along(cell, path);
    if (other.pieces.size() == 1 &&
        other.pieces[0]->seconds(cell, search_.filter) < piece.seconds(cell, search_.filter))
      quicker.pieces[i] = other.pieces[0];
  });
  return quicker;
}

}  // namespace ompl::bimanual::detail
