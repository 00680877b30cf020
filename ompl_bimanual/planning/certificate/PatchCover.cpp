#include "ompl_bimanual/planning/certificate/PatchCover.h"

#include "ompl_bimanual/motion/transit/Transit.h"

namespace ompl::bimanual::detail {
namespace {

/// How far a new patch floods over points that are covered already, looking for hubs near a transfer.
constexpr int kStepsOverCovered = 3;
constexpr int kExtraLinksOfTransferEnd = 4;
/// A patch gets one more link for this many candidates.
constexpr int kCandidatesPerLink = 50;

/// Which uncovered points one sweep tries as roots.
struct Sweep {
  int leastUncovered;  ///< Of the 26 around.
  bool islands;        ///< Points with no covered neighbour.
};
/// Roots with much uncovered around them come first, which takes fewer patches. Islands come last, since no transit
/// joins them to the cover yet.
constexpr std::array<Sweep, 5> kSweeps{{{15, false}, {6, false}, {0, false}, {20, true}, {1, true}}};

}  // namespace

std::optional<PackedJoints> planStoredTransit(const StoredMotions& motions, const Configuration& from,
                                              const Configuration& to, const SearchBudget& budget, Random& random) {
  const Waypoints path = planTransit(motions.search(), from, to, budget, random).path;
  if (path.empty()) return std::nullopt;
  PackedJoints packed = StoredMotions::packTransit(path);
  if (!motions.search().cell.validator.isValidTransit(motions.unpackTransit(from, packed, to), kPlanningMargin))
    return std::nullopt;
  return packed;
}

PatchCover::PatchCover(const StoredMotions& motions, int index, const LevelRoadmap& stored, Witnesses witnesses)
    : motions_(motions),
      index_(index),
      level_(stored.level),
      points_(stored.points),
      witnesses_(std::move(witnesses)),
      status_(motions.grid().points(), Status::Outside),
      transits_(stored.transits) {
  for (const int point : points_) status_[point] = Status::Uncovered;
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

NodeId PatchCover::addTransferEnd(std::unique_ptr<PatchDraft> draft) {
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
  std::vector<int> waiting = points_;
  for (std::size_t i = waiting.size(); i > 1; --i) std::swap(waiting[i - 1], waiting[random_.below(i)]);
  // Where no holds slide the object at so many points, it is too heavy, and trying all the others would be in vain.
  int firstTries = 32 << std::min(round, 4);
  const auto sweep = [&](const Sweep& which) {
    bool grown = false;
    std::erase_if(waiting, [&](int point) {
      if (status_[point] == Status::Covered || search.stop()) return true;
      if (grown && which.islands) return false;
      const bool isIsland = neighboursThatAre(point, Status::Covered) == 0;
      if (isIsland != which.islands || neighboursThatAre(point, Status::Uncovered) < which.leastUncovered) return false;
      if (!entries_.empty() || firstTries-- > 0) grown = coverPoint(point, isIsland) || grown;
      return true;
    });
    return grown;
  };
  while (std::ranges::any_of(kSweeps, sweep)) {
  }
}

void PatchCover::spread(int patch) {
  entries_[patch].isSpread = true;
  entries_[patch].draft->flood([&](int point, int /*left*/) { return status_[point] == Status::Outside ? -1 : 0; });
  link(patch, round_ == 0 ? kExtraLinksOfTransferEnd : 0);
  settle(patch);
}

bool PatchCover::coverPoint(int point, bool isIsland) {
  // A flood is most of the cost of a patch, and a third seldom gets a link where two have not.
  constexpr int kMostFloods = 2;
  // An island is kept if one of its first few slides works.
  constexpr int kIslandCandidates = 4;
  const int patch = static_cast<int>(entries_.size());
  const std::vector<HoldPair> hints = hintsAt(point);
  HoldsAtPose holdsHere(motions_.search(), motions_.poseOf(level_, point), hints);
  // In the stance of a patch nearby, a hub need not move the shared joints.
  const int stance = hints.empty() ? 0 : hints[round_ % hints.size()][0].stance;
  std::vector<HoldPair> pairs = rankPairs(holdsHere, stance, probesAround(point));
  if (const auto witness = witnesses_.find(point); witness != witnesses_.end()) pairs.push_back(witness->second);
  int floods = kMostFloods;
  for (const HoldPair& holds : pairs) {
    auto draft = PatchDraft::rootedAt(motions_, level_, point, holds);
    if (!draft) continue;
    draft->flood([&](int other, int left) {
      if (status_[other] == Status::Outside) return -1;
      return status_[other] == Status::Uncovered ? kStepsOverCovered : left - 1;
    });
    const int candidates = static_cast<int>(draft->candidates().size());
    bool slides = false;
    for (int candidate = 1; isIsland && !slides && candidate < std::min(candidates, kIslandCandidates); ++candidate)
      slides = draft->confirm(candidate);
    entries_.push_back({std::move(draft), patch, isIsland ? 0 : INFINITY});
    if (link(patch, candidates / kCandidatesPerLink) || slides) {
      settle(patch);
      return true;
    }
    entries_.pop_back();
    if (--floods == 0) break;
  }
  return false;
}

std::vector<Probe> PatchCover::probesAround(int point) {
  constexpr int kFarthest = 2;  // grid steps
  // Each probe costs a solution for each hold, which is dear with a numerical solver.
  constexpr std::size_t kProbes = 20;
  constexpr std::size_t kSlowProbes = 8;
  const std::size_t wanted = motions_.search().cell.robot.hasQuickSolvers() ? kProbes : kSlowProbes;
  const PlacementGrid& grid = motions_.grid();
  std::array<std::vector<std::pair<double, int>>, 2> near;  // uncovered, and covered
  for (int x = -kFarthest; x <= kFarthest; ++x) {
    for (int y = -kFarthest; y <= kFarthest; ++y) {
      for (int z = -kFarthest; z <= kFarthest; ++z) {
        const int other = grid.pointAt(grid.indices(point) + Eigen::Array3i(x, y, z));
        if (other >= 0 && other != point && status_[other] != Status::Outside)
          near[status_[other] == Status::Covered ? 1 : 0].emplace_back((1 + x * x + y * y + z * z) * random_.uniform(),
                                                                       other);
      }
    }
  }
  std::vector<Probe> probes;
  for (const bool isCovered : {false, true}) {
    auto& points = near[isCovered ? 1 : 0];
    std::ranges::sort(points);
    points.resize(std::min(points.size(), isCovered ? wanted / 2 : wanted));
    for (const auto& [rank, other] : points) probes.push_back({motions_.poseOf(level_, other), isCovered});
  }
  return probes;
}

/// The holds of the patches nearby: a new patch that keeps one of them needs a transit of one arm only.
std::vector<HoldPair> PatchCover::hintsAt(int point) const {
  constexpr std::size_t kMostPatches = 3;
  std::vector<HoldPair> hints;
  std::vector<int> patches;
  motions_.grid().forNeighbours(point, [&](int other, int /*axes*/) {
    const auto places = placesAt_.find(other);
    if (places == placesAt_.end() || patches.size() == kMostPatches) return;
    const auto [patch, candidate] = places->second.front();
    if (std::ranges::count(patches, patch) > 0) return;
    patches.push_back(patch);
    const PatchDraft& draft = *entries_[patch].draft;
    hints.push_back(motions_.holdsOf(draft.patch(), draft.candidates()[candidate].state));
  });
  if (const auto witness = witnesses_.find(point); witness != witnesses_.end()) hints.push_back(witness->second);
  return hints;
}

std::vector<PatchCover::Hub> PatchCover::hubsOf(int patch) const {
  // Each step to a hub is a slide to check, here and in the queries that pass it.
  constexpr double kMovesPerStep = 0.15;
  // The other patch is likely to have a node within so many steps.
  constexpr int kMostOtherSteps = 2;
  const Robot& robot = motions_.search().cell.robot;
  const auto& candidates = entries_[patch].draft->candidates();
  const auto stepsTo = [](const PatchDraft::Candidate& candidate) { return candidate.node >= 0 ? 0 : candidate.depth; };
  std::map<int, Hub> best;
  for (int candidate = 0; candidate < std::ssize(candidates); ++candidate) {
    const auto places = placesAt_.find(candidates[candidate].point);
    if (places == placesAt_.end() || candidates[candidate].node == PatchDraft::Candidate::kUnreachable) continue;
    for (const Place& place : places->second) {
      const Entry& entry = entries_[place.patch];
      const PatchDraft::Candidate& other = entry.draft->candidates()[place.candidate];
      if (place.patch == patch || other.node == PatchDraft::Candidate::kUnreachable) continue;
      if (round_ > 0 && entry.component == entries_[patch].component) continue;
      const double seconds = estimateTransit(robot, candidates[candidate].state, other.state) +
                             entry.secondsToTransfer +
                             kMovesPerStep * robot.shortMoveSeconds() *
                                 (stepsTo(candidates[candidate]) + std::min(kMostOtherSteps, stepsTo(other)));
      const auto known = best.try_emplace(place.patch, Hub{seconds, candidate, place}).first;
      if (seconds < known->second.seconds) known->second = {seconds, candidate, place};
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
  // The slide across a patch, from one hub to the next.
  constexpr double kMovesToCross = 2;
  bool linked = false;
  std::map<int, int> tries;
  for (const Hub& hub : hubsOf(patch)) {
    const int other = entries_[hub.other.patch].component;
    const int own = entries_[patch].component;
    if ((other == own ? extra-- <= 0 : ++tries[other] > kTriesPerComponent) || !planHub(patch, hub)) continue;
    linked = true;
    Entry& entry = entries_[patch];
    entry.secondsToTransfer = std::min(entry.secondsToTransfer,
                                       hub.seconds + kMovesToCross * motions_.search().cell.robot.shortMoveSeconds());
    for (Entry& each : entries_)
      if (each.component == own) each.component = other;
  }
  return linked;
}

bool PatchCover::planHub(int patch, const Hub& hub) {
  PatchDraft& own = *entries_[patch].draft;
  PatchDraft& other = *entries_[hub.other.patch].draft;
  if (!own.confirm(hub.candidate) || !other.confirm(hub.other.candidate)) return false;
  const PatchDraft::Candidate& from = own.candidates()[hub.candidate];
  const PatchDraft::Candidate& to = other.candidates()[hub.other.candidate];
  auto waypoints = planStoredTransit(motions_, from.state, to.state, SearchBudget::ofHub(round_), random_);
  if (waypoints)
    transits_.push_back({NodeId{index_, patch, from.node}, {index_, hub.other.patch, to.node}, std::move(*waypoints)});
  return waypoints.has_value();
}

void PatchCover::settle(int patch) {
  PatchDraft& draft = *entries_[patch].draft;
  for (int candidate = 0; candidate < std::ssize(draft.candidates()); ++candidate) {
    const int point = draft.candidates()[candidate].point;
    if (status_[point] == Status::Uncovered && !motions_.search().stopsAt(candidate)) draft.confirm(candidate);
    placesAt_[point].push_back({patch, candidate});
  }
  for (const Patch::Node& node : draft.patch().nodes) status_[node.point] = Status::Covered;
}

int PatchCover::neighboursThatAre(int point, Status status) const {
  int count = 0;
  motions_.grid().forNeighbours(point, [&](int other, int /*axes*/) { count += status_[other] == status ? 1 : 0; });
  return count;
}

}  // namespace ompl::bimanual::detail
