#include "ompl_bimanual/planning/certificate/PatchChoice.h"

#include <bit>

#include "ompl_bimanual/motion/holds/JointSpan.h"

namespace ompl::bimanual::detail {
namespace {

using Mask = BatchMask;

constexpr std::size_t kBestOfArm = 4;

struct Candidate {
  Hold hold;
  Mask mask = 0;
};

double worthOf(Mask mask, Mask covered) {
  constexpr double kCoveredWorth = 0.3;
  const int hubs = std::popcount(mask & covered);
  return (std::popcount(mask & ~covered) + 1 + kCoveredWorth * hubs) * std::min(1.0, (0.1 + hubs) / 3);
}

std::vector<Candidate> bestOfArm(HoldsAtPose& holdsHere, int arm, int stance, std::span<const Probe> probes,
                                 Mask covered) {
  const Search& search = holdsHere.search();
  const Arm& model = search.cell.arm(arm);
  const std::size_t looked = search.cell.robot.hasQuickSolvers() ? 20 : 6;
  const auto followed = [&](const Hold& hold, Mask among, Batch<HoldAt>& moved) {
    for (const Probe& probe : probes) moved.push_back({hold, &probe.pose});
    return keepBits(search.follow(arm, moved, among), [&](int i) { return model.withinLimits(moved[i].hold.q); });
  };
  const Joints shared = search.cell.stances.at(stance, holdsHere.pose());
  std::vector<Candidate> found;
  for (int next = 0; found.size() < looked; ++next) {
    const auto index = holdsHere.nextHolding(arm, next);
    if (!index) break;
    Hold hold = holdsHere.hold(arm, next = *index);
    if (hold.q.head(shared.size()) != shared) continue;
    hold.stance = stance;
    const auto turns = JointSpan(hold.q).turnsToFit(model, model.home - hold.q);
    if (!turns) continue;
    hold.q += *turns;
    Batch<HoldAt> moved;
    found.push_back({hold, followed(hold, firstBits(probes.size()), moved)});
  }
  std::ranges::stable_sort(found, std::greater{}, [&](const Candidate& c) { return worthOf(c.mask, covered); });
  std::vector<Candidate> best;
  for (const auto& [hold, mask] : found) {
    if (best.size() == kBestOfArm) break;
    if (!search.backedOff(arm, hold, holdsHere.pose())) continue;
    Batch<HoldAt> moved;
    const Mask reached = followed(hold, mask, moved);
    best.push_back({hold, search.canHold(arm, moved, reached)});
  }
  return best;
}

}  // namespace

std::vector<HoldPair> rankPairs(HoldsAtPose& holdsHere, int stance, std::span<const Probe> probes) {
  Mask covered = 0;
  for (std::size_t bit = 0; bit < probes.size(); ++bit)
    if (probes[bit].isCovered) covered |= Mask{1} << bit;
  const std::array best{bestOfArm(holdsHere, 0, stance, probes, covered),
                        bestOfArm(holdsHere, 1, stance, probes, covered)};
  std::vector<std::tuple<double, std::size_t, std::size_t>> ranked;
  for (std::size_t i = 0; i < best[0].size(); ++i)
    for (std::size_t j = 0; j < best[1].size(); ++j)
      ranked.emplace_back(-worthOf(best[0][i].mask & best[1][j].mask, covered), i, j);
  std::ranges::sort(ranked);
  std::vector<HoldPair> pairs;
  pairs.reserve(ranked.size());
  for (const auto& [worth, i, j] : ranked) pairs.push_back({best[0][i].hold, best[1][j].hold});
  return pairs;
}

}  // namespace ompl::bimanual::detail
