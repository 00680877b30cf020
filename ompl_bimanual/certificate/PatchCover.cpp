#include "ompl_bimanual/certificate/PatchCover.h"

#include "ompl_bimanual/transit/Transit.h"

namespace ompl::bimanual::detail {
namespace {

/// How far a new patch floods over cells that are covered already, looking for hubs near the trunk.
constexpr int kStepsOverCovered = 3;
constexpr int kExtraTrunkLinks = 4;
/// A patch gets one more link for this many spots.
constexpr int kSpotsPerLink = 50;

}  // namespace

std::optional<PackedJoints> planStoredTransit(const StoredMotions& motions, const Configuration& from,
                                              const Configuration& to, const SearchBudget& budget, Random& random) {
  const Waypoints path = planTransit(motions.search(), from, to, budget, random).path;
  if (path.empty()) return std::nullopt;
  PackedJoints packed = StoredMotions::packTransit(path);
  if (!isValidTransit(motions.search(), motions.unpackTransit(from, packed, to), kPlanningSkin)) return std::nullopt;
  return packed;
}

PatchCover::PatchCover(const StoredMotions& motions, int index, const LevelRoadmap& stored, Witnesses witnesses)
    : motions_(motions),
      index_(index),
      level_(stored.level),
      cells_(stored.cells),
      witnesses_(std::move(witnesses)),
      status_(motions.grid().cells(), Status::Outside),
      transits_(stored.transits) {
  for (const int cell : cells_) status_[cell] = Status::Uncovered;
  for (int patch = 0; patch < std::ssize(stored.patches); ++patch) {
    entries_.push_back({std::make_unique<PatchDraft>(motions, level_, stored.patches[patch]), patch, 0});
    settle(patch);
  }
  for (const StoredTransit& transit : transits_) {
    const int merged = entries_[transit.from.value_or(transit.to).patch].component;
    const int kept = entries_[transit.to.patch].component;
    for (Entry& entry : entries_)
      if (entry.component == merged) entry.component = kept;
  }
}

Site PatchCover::addTrunk(std::unique_ptr<PatchDraft> draft) {
  const int patch = static_cast<int>(entries_.size());
  entries_.push_back({std::move(draft), patch, 0, false});
  return {index_, patch, 0};
}

void PatchCover::writeTo(LevelRoadmap& stored) const {
  stored.patches.clear();
  for (const Entry& entry : entries_) stored.patches.push_back(entry.draft->patch());
  stored.transits = transits_;
}

void PatchCover::grow(int round, Random random) {
  round_ = round;
  random_ = random;
  const Search& search = motions_.search();
  for (int patch = 0; patch < std::ssize(entries_) && !search.stop(); ++patch) {
    if (entries_[patch].isSpread)
      link(patch, 0);
    else
      spread(patch);
  }
  std::vector<int> waiting = cells_;
  for (std::size_t i = waiting.size(); i > 1; --i) std::swap(waiting[i - 1], waiting[random_.below(i)]);
  // Roots with much uncovered around them come first, which takes fewer patches.
  const auto sweep = [&](int leastUncovered, bool islands) {
    bool grown = false;
    std::erase_if(waiting, [&](int cell) {
      if (status_[cell] == Status::Covered || search.stop()) return true;
      if (grown && islands) return false;
      const bool isIsland = neighboursThatAre(cell, Status::Covered) == 0;
      if (isIsland != islands || neighboursThatAre(cell, Status::Uncovered) < leastUncovered) return false;
      grown = coverCell(cell, isIsland) || grown;
      return true;
    });
    return grown;
  };
  while (sweep(15, false) || sweep(6, false) || sweep(0, false) || sweep(20, true) || sweep(1, true)) {
  }
}

void PatchCover::spread(int patch) {
  entries_[patch].isSpread = true;
  entries_[patch].draft->flood([&](int cell, int /*left*/) { return status_[cell] == Status::Outside ? -1 : 0; });
  link(patch, round_ == 0 ? kExtraTrunkLinks : 0);
  settle(patch);
}

bool PatchCover::coverCell(int cell, bool isIsland) {
  const int patch = static_cast<int>(entries_.size());
  const std::vector<HoldPair> hints = hintsAt(cell);
  HoldsAtPose holdsHere(motions_.search(), motions_.poseOf(level_, cell), hints);
  std::vector<HoldPair> pairs = rankPairs(holdsHere, probesAround(cell));
  if (const auto witness = witnesses_.find(cell); witness != witnesses_.end()) pairs.push_back(witness->second);
  int floods = 2;
  for (const HoldPair& holds : pairs) {
    auto draft = PatchDraft::rootedAt(motions_, level_, cell, holds);
    if (!draft) continue;
    draft->flood([&](int other, int left) {
      if (status_[other] == Status::Outside) return -1;
      return status_[other] == Status::Uncovered ? kStepsOverCovered : left - 1;
    });
    const int spots = static_cast<int>(draft->spots().size());
    bool slides = false;
    for (int spot = 1; isIsland && !slides && spot < std::min(spots, 4); ++spot) slides = draft->confirm(spot);
    entries_.push_back({std::move(draft), patch, isIsland ? 0 : INFINITY});
    if (link(patch, spots / kSpotsPerLink) || slides) {
      settle(patch);
      return true;
    }
    entries_.pop_back();
    if (--floods == 0) break;
  }
  return false;
}

std::vector<Probe> PatchCover::probesAround(int cell) {
  constexpr int kFarthest = 2;
  const std::size_t wanted = motions_.search().cell.robot.hasQuickSolvers() ? 20 : 8;
  const PlacementGrid& grid = motions_.grid();
  std::array<std::vector<std::pair<double, int>>, 2> near;  // uncovered, and covered
  for (int x = -kFarthest; x <= kFarthest; ++x) {
    for (int y = -kFarthest; y <= kFarthest; ++y) {
      for (int z = -kFarthest; z <= kFarthest; ++z) {
        const int other = grid.cellAt(grid.indices(cell) + Eigen::Array3i(x, y, z));
        if (other >= 0 && other != cell && status_[other] != Status::Outside)
          near[status_[other] == Status::Covered ? 1 : 0].emplace_back((1 + x * x + y * y + z * z) * random_.uniform(),
                                                                       other);
      }
    }
  }
  std::vector<Probe> probes;
  for (const bool isCovered : {false, true}) {
    auto& cells = near[isCovered ? 1 : 0];
    std::ranges::sort(cells);
    cells.resize(std::min(cells.size(), isCovered ? wanted / 2 : wanted));
    for (const auto& [rank, other] : cells) probes.push_back({motions_.poseOf(level_, other), isCovered});
  }
  return probes;
}

/// The holds of the patches nearby: a new patch that keeps one of them needs a transit of one arm only.
std::vector<HoldPair> PatchCover::hintsAt(int cell) const {
  constexpr std::size_t kMostPatches = 3;
  std::vector<HoldPair> hints;
  std::vector<int> patches;
  motions_.grid().forNeighbours(cell, [&](int other, int /*axes*/) {
    const auto places = placesAt_.find(other);
    if (places == placesAt_.end() || patches.size() == kMostPatches) return;
    const auto [patch, spot] = places->second.front();
    if (std::ranges::count(patches, patch) > 0) return;
    patches.push_back(patch);
    const PatchDraft& draft = *entries_[patch].draft;
    hints.push_back(StoredMotions::holdsOf(draft.patch(), draft.spots()[spot].state));
  });
  if (const auto witness = witnesses_.find(cell); witness != witnesses_.end()) hints.push_back(witness->second);
  return hints;
}

std::vector<PatchCover::Hub> PatchCover::hubsOf(int patch) const {
  // Each step to a hub is a slide to check, here and in the queries that pass it.
  constexpr double kBeatsPerStep = 0.15;
  const CellModel& cell = motions_.search().cell;
  const auto& spots = entries_[patch].draft->spots();
  const auto stepsTo = [](const PatchDraft::Spot& spot) { return spot.node >= 0 ? 0 : spot.depth; };
  std::map<int, Hub> best;
  for (int spot = 0; spot < std::ssize(spots); ++spot) {
    const auto places = placesAt_.find(spots[spot].cell);
    if (places == placesAt_.end() || spots[spot].node == PatchDraft::Spot::kUnreachable) continue;
    for (const Place& place : places->second) {
      const Entry& entry = entries_[place.patch];
      const PatchDraft::Spot& other = entry.draft->spots()[place.spot];
      if (place.patch == patch || other.node == PatchDraft::Spot::kUnreachable) continue;
      if (round_ > 0 && entry.component == entries_[patch].component) continue;
      const double seconds = estimateTransit(cell.robot, spots[spot].state, other.state) + entry.secondsToTrunk +
                             kBeatsPerStep * cell.robot.beat() * (stepsTo(spots[spot]) + std::min(2, stepsTo(other)));
      const auto known = best.try_emplace(place.patch, Hub{seconds, spot, place}).first;
      if (seconds < known->second.seconds) known->second = {seconds, spot, place};
    }
  }
  std::vector<Hub> hubs;
  hubs.reserve(best.size());
  for (const auto& [other, hub] : best) hubs.push_back(hub);
  std::ranges::stable_sort(hubs, {}, &Hub::seconds);
  return hubs;
}

bool PatchCover::link(int patch, int extra) {
  constexpr int kTriesPerComponent = 4;
  bool linked = false;
  std::map<int, int> tries;
  for (const Hub& hub : hubsOf(patch)) {
    const int other = entries_[hub.other.patch].component;
    const int own = entries_[patch].component;
    if ((other == own ? extra-- <= 0 : ++tries[other] > kTriesPerComponent) || !planHub(patch, hub)) continue;
    linked = true;
    Entry& entry = entries_[patch];
    entry.secondsToTrunk = std::min(entry.secondsToTrunk, hub.seconds + 2 * motions_.search().cell.robot.beat());
    for (Entry& each : entries_)
      if (each.component == own) each.component = other;
  }
  return linked;
}

bool PatchCover::planHub(int patch, const Hub& hub) {
  PatchDraft& own = *entries_[patch].draft;
  PatchDraft& other = *entries_[hub.other.patch].draft;
  if (!own.confirm(hub.spot) || !other.confirm(hub.other.spot)) return false;
  const PatchDraft::Spot& from = own.spots()[hub.spot];
  const PatchDraft::Spot& to = other.spots()[hub.other.spot];
  auto waypoints = planStoredTransit(motions_, from.state, to.state, SearchBudget::ofHub(round_), random_);
  if (waypoints)
    transits_.push_back({Site{index_, patch, from.node}, {index_, hub.other.patch, to.node}, std::move(*waypoints)});
  return waypoints.has_value();
}

void PatchCover::settle(int patch) {
  PatchDraft& draft = *entries_[patch].draft;
  for (int spot = 0; spot < std::ssize(draft.spots()); ++spot) {
    const int cell = draft.spots()[spot].cell;
    if (status_[cell] == Status::Uncovered && !motions_.search().stopsAt(spot)) draft.confirm(spot);
    placesAt_[cell].push_back({patch, spot});
  }
  for (const Patch::Node& node : draft.patch().nodes) status_[node.cell] = Status::Covered;
}

int PatchCover::neighboursThatAre(int cell, Status status) const {
  int count = 0;
  motions_.grid().forNeighbours(cell, [&](int other, int /*axes*/) { count += status_[other] == status ? 1 : 0; });
  return count;
}

}  // namespace ompl::bimanual::detail
