#include "ompl_bimanual/cell/Cover.h"

#include <numeric>

namespace ompl::bimanual::detail {
namespace {

/// The leg that gets farthest along `path`, with the index of its last pose.
std::optional<std::pair<Leg, std::size_t>> farthestLeg(Station& station, const ObjectPath& path, LegOptions options) {
  if (auto leg = findLeg(station, path, options)) return std::pair(std::move(*leg), path.size() - 1);
  options.after = nullptr;
  std::vector<std::size_t> stops;
  for (std::size_t i = 1; i + 1 < path.size(); ++i)
    if (station.search().cell.resting.isStable(path[i])) stops.push_back(i);
  const auto legTo = [&](std::size_t stop, const LegOptions& asked) {
    return findLeg(station, {path.begin(), path.begin() + static_cast<std::ptrdiff_t>(stop) + 1}, asked);
  };
  // Any holds show how far a leg can go. The best are sought only for the farthest.
  LegOptions probe = options;
  probe.pool = 1;
  std::optional<std::pair<Leg, std::size_t>> best;
  for (std::size_t low = 0, high = stops.size(); low < high;) {
    const std::size_t middle = std::midpoint(low, high);
    if (auto leg = legTo(stops[middle], probe)) {
      best.emplace(std::move(*leg), stops[middle]);
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  if (best && options.pool > probe.pool)
    if (auto leg = legTo(best->second, options)) best->first = std::move(*leg);
  return best;
}

}  // namespace

Cover coverPath(const Search& search, ObjectPath path, LegOptions options, std::span<const HoldPair> hints) {
  constexpr int kMostHalvings = 2;
  const CellModel& cell = search.cell;
  for (std::size_t i = 0; !isFree(cell, path); ++i)
    if (!isFree(cell, {path[i], path[i + 1]})) return {{}, i};

  Cover cover;
  std::vector<std::size_t> originals(path.size());  // the last given pose at or before each
  std::iota(originals.begin(), originals.end(), 0);
  for (int halvings = 0; path.size() > 1;) {
    if (!cover.legs.empty()) {
      const Leg& last = cover.legs.back();
      options.before = &last.motion.back();
      if (last.holds) hints = {&*last.holds, 1};
    }
    Station station(search, path.front(), hints);
    auto found = farthestLeg(station, path, options);
    // Two intervals may overlap only between two poses.
    for (; !found && halvings < kMostHalvings && !search.stop(); ++halvings) {
      path.insert(path.begin() + 1, interpolate(path[0], path[1], 0.5, cell.load.com));
      originals.insert(originals.begin(), originals.front());
      LegOptions half = options;
      half.after = nullptr;
      if (cell.resting.isStable(path[1]))
        if (auto leg = findLeg(station, {path[0], path[1]}, half)) found.emplace(std::move(*leg), 1);
    }
    if (!found) {
      cover.stuckAt = originals.front();
      break;
    }
    const auto reached = static_cast<std::ptrdiff_t>(found->second);
    if (originals[reached] != originals.front()) halvings = 0;
    path.erase(path.begin(), path.begin() + reached);
    originals.erase(originals.begin(), originals.begin() + reached);
    cover.legs.push_back(std::move(found->first));
  }
  return cover;
}

std::optional<HoldPair> findHolds(const Search& search, const Pose& pose, std::span<const HoldPair> hints) {
  const CellModel& cell = search.cell;
  if (!cell.resting.isStable(pose) || !cell.checker().isFree(cell.home(pose), Scope::onlyObject())) return std::nullopt;
  Station station(search, pose, hints);
  const auto leg = findLeg(station, {pose}, {.trials = 400});
  return leg ? leg->holds : std::nullopt;
}

}  // namespace ompl::bimanual::detail
