#include "ompl_bimanual/manipulation/LandingSearch.h"

#include "ompl_bimanual/holds/ObjectPath.h"

namespace ompl::bimanual::detail {
namespace {

/// A stop, with its guess for each landing that has been asked about. A failed try makes that infinite.
class Frontier {
 public:
  Frontier(const Stop& from, const std::vector<Pose>& landings)
      : stop(from), landings_(landings), seconds_(landings.size(), NAN) {}

  double secondsTo(const Search& search, std::size_t landing) {
    if (std::isnan(seconds_[landing])) seconds_[landing] = stop.secondsTo(search, landings_[landing]);
    return seconds_[landing];
  }
  void giveUp(std::size_t landing) { seconds_[landing] = INFINITY; }

  const Stop& stop;

 private:
  const std::vector<Pose>& landings_;
  std::vector<double> seconds_;
};

class LandingSearch {
 public:
  LandingSearch(const Search& search, const std::vector<Pose>& landings, const SearchBudget& budget)
      : search_(search), landings_(landings), budget_(budget) {}

  /// In at most `transfers`.
  std::optional<Transfers> between(Frontier& from, Frontier& to, int transfers) {
    if (auto direct = transfer(from, to.stop.state().object, &to.stop.state(), Choice::Careful))
      return Transfers{std::move(*direct)};
    // The end with fewer ways out goes first: it is the likelier to fail.
    const bool swapped = waysOut(to) < waysOut(from);
    Frontier& harder = swapped ? to : from;
    Frontier& easier = swapped ? from : to;
    auto found = inTwo(harder, easier);
    if (!found && transfers > 2) found = afterOneMore(harder, easier, transfers);
    if (found && swapped) return reversed(std::move(*found));
    return found;
  }

 private:
  int waysOut(Frontier& end) const {
    constexpr std::size_t kStride = 16;
    int ways = 0;
    for (std::size_t i = 0; i < landings_.size(); i += kStride)
      ways += std::isfinite(end.secondsTo(search_, i)) ? 1 : 0;
    return ways;
  }

  /// A quick choice is among the stop's sample.
  std::optional<Transfer> transfer(const Frontier& from, const Pose& to, const Configuration* after,
                                   Choice choice) const {
    const Stop& stop = from.stop;
    return sketchOn(search_, choice == Choice::Quick ? stop.sample() : stop.holds(), stop.state().object, to,
                    stop.state(), after, budget_, choice);
  }

  std::optional<Transfer> toLanding(Frontier& from, std::size_t landing, const Configuration* after) const {
    auto found = transfer(from, landings_[landing], after, Choice::Quick);
    if (!found) from.giveUp(landing);
    return found;
  }

  std::optional<Sketch> through(Frontier& from, Frontier& to, std::size_t landing) const {
    const auto first = toLanding(from, landing, nullptr);
    const auto second = first ? toLanding(to, landing, &first->motion.back()) : std::nullopt;
    if (!first || !second) return std::nullopt;
    return Sketch{from.stop.state(), to.stop.state(), {*first, reversed(Transfers{*second}).front()}};
  }

  std::optional<Transfers> inTwo(Frontier& from, Frontier& to) const {
    constexpr std::size_t kAtOnce = 6;
    std::vector<double> total(landings_.size());
    parallelFor(total.size(), [&](std::size_t i) {
      total[i] = from.secondsTo(search_, i);
      if (std::isfinite(total[i])) total[i] += to.secondsTo(search_, i);
    });
    const std::vector<std::size_t> order = cheapest(total, budget_.landingTries);
    std::optional<Sketch> best;
    for (std::size_t first = 0, successes = 0; first < order.size() && std::cmp_less(successes, budget_.sketches);
         first += kAtOnce) {
      std::vector<std::optional<Sketch>> found(std::min(kAtOnce, order.size() - first));
      forEach(search_.filter, found.size(), [&](std::size_t i) { found[i] = through(from, to, order[first + i]); });
      for (std::optional<Sketch>& sketch : found) {
        successes += sketch ? 1 : 0;
        if (sketch && (!best || sketch->estimate(search_.cell) < best->estimate(search_.cell)))
          best = std::move(sketch);
      }
    }
    if (!best) return std::nullopt;
    // The first holds were chosen blind to the second, and both from a sample.
    Transfers& both = best->transfers;
    const Pose landing = both[0].motion.back().object;
    if (auto first = transfer(from, landing, &both[1].motion.front(), Choice::Careful)) both[0] = std::move(*first);
    if (const auto second = transfer(to, landing, &both[0].motion.back(), Choice::Careful))
      both[1] = reversed(Transfers{*second}).front();
    return both;
  }

  std::optional<Transfers> afterOneMore(Frontier& from, Frontier& to, int transfers) {
    constexpr double kBeatsPerTilt = 3;
    constexpr double kBeatsPerEffort = 0.6;
    constexpr int kBranches = 2;
    const CellModel& cell = search_.cell;
    const Pose& goal = to.stop.state().object;
    std::vector<double> promise(landings_.size());
    parallelFor(landings_.size(), [&](std::size_t i) {
      promise[i] =
          from.secondsTo(search_, i) + cell.robot.beat() * (kBeatsPerTilt * tiltBetween(landings_[i], goal) +
                                                            kBeatsPerEffort * effortBetween(cell, landings_[i], goal));
    });
    int branches = kBranches;
    for (const std::size_t landing : cheapest(promise, budget_.landingTries)) {
      const auto first = toLanding(from, landing, nullptr);
      if (!first) continue;
      const Stop stop(search_, first->motion.back(), usualHolds(cell.robot));
      Frontier next(stop, landings_);
      if (auto rest = between(next, to, transfers - 1)) {
        rest->insert(
            rest->begin(),
            transfer(from, landings_[landing], &rest->front().motion.front(), Choice::Careful).value_or(*first));
        return rest;
      }
      if (--branches == 0) break;
    }
    return std::nullopt;
  }

  const Search& search_;
  const std::vector<Pose>& landings_;
  const SearchBudget& budget_;
};

}  // namespace

std::optional<Sketch> sketchBetween(const Search& search, const Stop& from, const Stop& to,
                                    const std::vector<Pose>& landings, int mostTransfers, const SearchBudget& budget) {
  Frontier first(from, landings);
  Frontier last(to, landings);
  auto transfers = LandingSearch(search, landings, budget).between(first, last, mostTransfers);
  return transfers ? std::optional(Sketch{from.state(), to.state(), std::move(*transfers)}) : std::nullopt;
}

std::optional<Sketch> sketchToAny(const Search& search, const Stop& from, const Configuration& goal,
                                  const std::vector<Pose>& landings, const SearchBudget& budget) {
  for (const std::size_t index : cheapest(from.secondsTo(search, landings), budget.landingTries)) {
    const Configuration end{landings[index], goal.arms, goal.grippers};
    if (!search.cell.checker().isFree(end, {}) || (search.filter && !search.filter(end))) continue;
    if (auto transfer = sketchOn(search, from.holds(), from.state().object, end.object, from.state(), &end, budget,
                                 Choice::Careful))
      return Sketch{from.state(), end, {std::move(*transfer)}};
  }
  return std::nullopt;
}

}  // namespace ompl::bimanual::detail
