#include "ompl_bimanual/motion/chain/Cover.h"

#include <numeric>

namespace ompl::bimanual::detail {
namespace {

/// The transfer that gets farthest along `path`, with the index of its last pose.
std::optional<std::pair<Transfer, std::size_t>> farthestTransfer(HoldsAtPose& holdsHere, const ObjectPath& path,
                                                                 HoldOptions options) {
  const CellModel& cell = holdsHere.search().cell;
  if (auto transfer = findTransfer(holdsHere, slidePath(cell, path), options))
    return std::pair(std::move(*transfer), path.size() - 1);
  options.after = nullptr;
  const double angle = cell.resting.landingAngle(path.front(), path.back());
  std::vector<std::size_t> stops;
  for (std::size_t i = 1; i + 1 < path.size(); ++i)
    if (cell.resting.isStable(path[i]) && cell.resting.tippingAngle(path[i]) >= angle) stops.push_back(i);
  const auto transferTo = [&](std::size_t stop, const HoldOptions& asked) {
    return findTransfer(holdsHere,
                        slidePath(cell, {path.begin(), path.begin() + static_cast<std::ptrdiff_t>(stop) + 1}), asked);
  };
  // Any holds show how far a transfer can go. The best are sought only for the farthest.
  HoldOptions probe = options;
  probe.pool = 1;
  std::optional<std::pair<Transfer, std::size_t>> best;
  for (std::size_t low = 0, high = stops.size(); low < high;) {
    const std::size_t middle = std::midpoint(low, high);
    if (auto transfer = transferTo(stops[middle], probe)) {
      best.emplace(std::move(*transfer), stops[middle]);
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  if (best && options.pool > probe.pool)
    if (auto transfer = transferTo(best->second, options)) best->first = std::move(*transfer);
  return best;
}

}  // namespace

Cover coverPath(const Search& search, ObjectPath path, HoldOptions options, std::span<const HoldPair> hints) {
  constexpr int kMostHalvings = 2;
  const CellModel& cell = search.cell;
  for (std::size_t i = 0; !cell.validator.isValidForObject(slidePath(cell, path)); ++i)
    if (i + 2 >= path.size() || !cell.validator.isValidForObject(slidePath(cell, {path[i], path[i + 1]})))
      return {{}, i};

  Cover cover;
  std::vector<std::size_t> originals(path.size());  // the last given pose at or before each
  std::iota(originals.begin(), originals.end(), 0);
  for (int halvings = 0; path.size() > 1;) {
    if (!cover.transfers.empty()) {
      const Transfer& last = cover.transfers.back();
      options.before = &last.motion.back();
      if (last.holds) hints = {&*last.holds, 1};
    }
    HoldsAtPose holdsHere(search, path.front(), hints);
    auto found = farthestTransfer(holdsHere, path, options);
    // Two intervals may overlap only between two poses.
    for (; !found && halvings < kMostHalvings && !search.stop(); ++halvings) {
      path.insert(path.begin() + 1, interpolate(path[0], path[1], 0.5, cell.object.load.com));
      originals.insert(originals.begin(), originals.front());
      HoldOptions half = options;
      half.after = nullptr;
      if (cell.resting.isStable(path[1]))
        if (auto transfer = findTransfer(holdsHere, slidePath(cell, {path[0], path[1]}), half))
          found.emplace(std::move(*transfer), 1);
    }
    if (!found) {
      cover.stuckAt = originals.front();
      break;
    }
    const auto reached = static_cast<std::ptrdiff_t>(found->second);
    if (originals[reached] != originals.front()) halvings = 0;
    path.erase(path.begin(), path.begin() + reached);
    originals.erase(originals.begin(), originals.begin() + reached);
    cover.transfers.push_back(std::move(found->first));
  }
  return cover;
}

std::optional<HoldPair> findHoldsAtRest(const Search& search, const Pose& pose, std::span<const HoldPair> hints) {
  HoldsAtPose holdsHere(search, pose, hints);
  const auto transfer = findTransfer(holdsHere, {pose}, {.trials = 400});
  return transfer ? transfer->holds : std::nullopt;
}

BatchMask moveHolds(const Search& search, std::span<HoldPair> holds, std::span<const Pose> poses) {
  BatchMask good = firstBits(holds.size());
  std::array<Batch<HoldAt>, 2> arms;
  for (int a = 0; a < 2; ++a) {
    for (std::size_t i = 0; i < holds.size(); ++i) arms[a].push_back({holds[i][a], &poses[i]});
    good = keepBits(search.follow(a, arms[a], good),
                    [&](int i) { return search.cell.arm(a).withinLimits(arms[a][i].hold.q); });
  }
  for (int a = 0; a < 2; ++a) good = search.canHold(a, arms[a], good);
  Batch<HoldPair> pairs;
  Batch<Pose> objects;
  Batch<Configuration> states;
  for (BatchMask left = good; left != 0;) {
    const int i = takeBit(left);
    const HoldPair& pair = pairs.emplace_back(holds[i] = {arms[0][i].hold, arms[1][i].hold});
    states.push_back({objects.emplace_back(poses[i]),
                      {pair[0].q, pair[1].q},
                      {search.grasps[0][pair[0].grasp].grip, search.grasps[1][pair[1].grasp].grip}});
  }
  return unpackBits(search.cell.validator.whichStatesAreValid(spanOf(states), Scope::onlyBetweenArms()) &
                        canLetGo(search, spanOf(pairs), spanOf(objects)),
                    good);
}

}  // namespace ompl::bimanual::detail
