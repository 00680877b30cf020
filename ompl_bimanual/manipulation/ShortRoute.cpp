#include "ompl_bimanual/manipulation/ShortRoute.h"

#include <set>

#include "ompl_bimanual/planners/TypeB.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kNoWay = std::numeric_limits<double>::infinity();

double wrappedDistance(const Joints& a, const Joints& b) {
  double sum = 0;
  for (int j = 0; j < a.size(); ++j) sum += std::pow(nearestTurn(a[j] - b[j], 0), 2);
  return std::sqrt(sum);
}

bool hasQuickSolvers(const CellModel& cell) { return cell.solver(0).isExhaustive() && cell.solver(1).isExhaustive(); }

/// A spread of the usable holds of one arm, each with the travel to it.
std::vector<std::pair<Hold, double>> sampleHolds(HoldsAtPose& holdsHere, int arm, const Joints& from) {
  const Search& search = holdsHere.search();
  const std::size_t wanted = hasQuickSolvers(search.cell) ? 48 : 12;
  std::vector<std::pair<Hold, double>> holds;
  for (int index = 0; holds.size() < wanted && index < holdsHere.count(arm, index + 1) && !search.stop(); ++index) {
    const Hold& hold = holdsHere.hold(arm, index);
    if (holdsHere.backedOff(arm, index))
      holds.emplace_back(hold, wrappedDistance(hold.q, from) + search.penaltyOf(arm, hold));
  }
  return holds;
}

/// For each landing, a guess at the joint travel to take hold and move the object there; infinite if no hold fits.
std::vector<double> estimateTravel(HoldsAtPose& holdsHere, const Configuration& arms,
                                   const std::vector<Pose>& landings) {
  // Few holds that fit both ends also work all the way, so a landing with few of them is a poor bet.
  constexpr double kScarcity = 4;
  const Search& search = holdsHere.search();
  std::array<std::vector<std::pair<Hold, double>>, 2> holds;
  parallelFor(2, [&](int a) { holds[a] = sampleHolds(holdsHere, a, arms.arms[a]); });
  std::vector<double> travel(landings.size(), 0);
  parallelFor(landings.size(), [&](std::size_t i) {
    for (int a = 0; a < 2 && std::isfinite(travel[i]) && !search.stop(); ++a) {
      const Arm& arm = search.cell.arm(a);
      double least = kNoWay;
      int fitting = 0;
      for (const auto& [hold, approach] : holds[a]) {
        Hold moved = hold;
        if (!search.follow(a, moved, landings[i]) || !fitsLimits(arm, moved.q, moved.q)) continue;
        least = std::min(least, approach + (moved.q - hold.q).norm() + 0.3 * wrappedDistance(moved.q, arm.home));
        ++fitting;
      }
      travel[i] += least + kScarcity / std::sqrt(fitting + 1e-9);
    }
  });
  return travel;
}

std::vector<std::size_t> cheapest(const std::vector<double>& costs, std::size_t most) {
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < costs.size(); ++i)
    if (std::isfinite(costs[i])) order.push_back(i);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return costs[i]; });
  order.resize(std::min(order.size(), most));
  return order;
}

/// A place that the object can be brought to from the start, or from the goal.
struct Frontier {
  Frontier(const Search& search, const Configuration& state, std::span<const HoldPair> hints = {})
      : arms(state), holdsHere(search, state.object, hints) {}

  Configuration arms;
  HoldsAtPose holdsHere;
  std::vector<double> travel;  ///< To each landing; a failed try makes it infinite.
};

class RouteSearch {
 public:
  RouteSearch(const Search& search, std::vector<Pose> landings, int effort)
      : search_(search), landings_(std::move(landings)), effort_(effort) {}

  /// In at most `transfers`.
  std::optional<Transfers> between(Frontier& from, Frontier& to, int transfers) {
    if (auto leg = transfer(from, to.arms.object, &to.arms)) return Transfers{std::move(*leg)};
    for (Frontier* end : {&from, &to})
      if (end->travel.empty()) end->travel = estimateTravel(end->holdsHere, end->arms, landings_);
    // The end with fewer ways out goes first: it is the likelier to fail.
    const bool swapped = std::ranges::count(to.travel, kNoWay) > std::ranges::count(from.travel, kNoWay);
    Frontier& harder = swapped ? to : from;
    Frontier& easier = swapped ? from : to;
    auto legs = inTwo(harder, easier);
    if (!legs && transfers > 2) legs = afterOneMore(harder, easier, transfers);
    if (legs && swapped) return reversed(std::move(*legs));
    return legs;
  }

 private:
  std::optional<Transfer> transfer(Frontier& from, const Pose& to, const Configuration* after) const {
    if (search_.stop() || isSame(from.arms.object, to)) return std::nullopt;
    const HoldOptions options{
        .before = &from.arms, .after = after, .pool = queryPool(search_.cell), .trials = 25 * effort_};
    return straightTransfer(from.holdsHere, to, options, effort_ > 1);
  }

  std::optional<Transfer> toLanding(Frontier& from, std::size_t landing, const Configuration* after) const {
    auto leg = transfer(from, landings_[landing], after);
    if (!leg) from.travel[landing] = kNoWay;
    return leg;
  }

  std::optional<Transfers> inTwo(Frontier& from, Frontier& to) const {
    std::vector<double> total(landings_.size());
    std::ranges::transform(from.travel, to.travel, total.begin(), std::plus{});
    for (const std::size_t landing : cheapest(total, 12 * static_cast<std::size_t>(effort_))) {
      const auto first = toLanding(from, landing, nullptr);
      const auto second = first ? toLanding(to, landing, &first->motion.back()) : std::nullopt;
      if (!first || !second) continue;
      // The first grasps were chosen blind to the second.
      const auto better = transfer(from, landings_[landing], &second->motion.back());
      return Transfers{better.value_or(*first), reversed(Transfers{*second}).front()};
    }
    return std::nullopt;
  }

  std::optional<Transfers> afterOneMore(Frontier& from, Frontier& to, int transfers) {
    constexpr double kTravelPerTilt = 5;
    constexpr int kBranches = 2;
    std::vector<double> promise = from.travel;
    for (std::size_t i = 0; i < landings_.size(); ++i)
      promise[i] += kTravelPerTilt * tiltBetween(landings_[i], to.arms.object) +
                    effortBetween(search_.cell, landings_[i], to.arms.object);
    int branches = kBranches;
    for (const std::size_t landing : cheapest(promise, 16 * static_cast<std::size_t>(effort_))) {
      const auto leg = toLanding(from, landing, nullptr);
      if (!leg || !leg->holds) continue;
      Frontier next(search_, leg->motion.back(), {&*leg->holds, 1});
      if (auto rest = between(next, to, transfers - 1)) {
        rest->insert(rest->begin(), transfer(from, landings_[landing], &rest->front().motion.front()).value_or(*leg));
        return rest;
      }
      if (--branches == 0) break;
    }
    return std::nullopt;
  }

  const Search& search_;
  std::vector<Pose> landings_;
  int effort_;
};

}  // namespace

std::vector<Pose> sampleLandings(const CellModel& cell, const GraspableSet& set, const std::vector<int>& components,
                                 int count, Random& random) {
  constexpr int kDraws = 3;
  const auto weightOf = [&](int index) { return std::sqrt(static_cast<double>(set.components[index].cells.size())); };
  double total = 0;
  for (const int index : components) total += weightOf(index);
  std::vector<Pose> landings;
  for (const int index : components) {
    const Component& component = set.components[index];
    const auto depth = [&](int gridCell) {
      int inside = 0;
      for (int k = 0; k < 12; ++k) {
        Eigen::Array3i at = set.grid.indices(gridCell);
        at[k % 3] += std::array{-2, -1, 1, 2}[k / 3];
        inside += std::ranges::binary_search(component.cells, set.grid.cellAt(at)) ? 1 : 0;
      }
      return inside;
    };
    std::set<int> chosen;
    for (int left = static_cast<int>(std::ceil(count * weightOf(index) / total)); left > 0; --left) {
      std::array<int, kDraws> drawn{};
      for (int& gridCell : drawn) gridCell = component.cells[random.below(component.cells.size())];
      chosen.insert(std::ranges::max(drawn, {}, depth));
    }
    for (const int gridCell : chosen) landings.push_back(set.poseOf(cell, component, gridCell));
  }
  return landings;
}

std::vector<std::size_t> rankLandings(HoldsAtPose& holdsHere, const Configuration& arms,
                                      const std::vector<Pose>& landings) {
  return cheapest(estimateTravel(holdsHere, arms, landings), landings.size());
}

std::optional<Transfers> findShortRoute(const Search& search, const GraspableSet& set, const Configuration& start,
                                        const Configuration& goal, int effort, Random& random) {
  constexpr int kMostTransfers = 4;
  std::vector<int> components;
  for (int index = 0; index < std::ssize(set.components); ++index)
    if (!set.components[index].isSpeck) components.push_back(index);
  const int count = (hasQuickSolvers(search.cell) ? 360 : 120) * std::min(effort, 4);
  Frontier from(search, start);
  Frontier to(search, goal);
  return RouteSearch(search, sampleLandings(search.cell, set, components, count, random), effort)
      .between(from, to, kMostTransfers);
}

}  // namespace ompl::bimanual::detail
