#include "ompl_bimanual/certificate/PatchDraft.h"

#include <boost/container/static_vector.hpp>

namespace ompl::bimanual::detail {

PatchDraft::PatchDraft(const StoredMotions& motions, const Level& level, Patch patch)
    : motions_(motions),
      level_(level),
      patch_(std::move(patch)),
      chain_(motions.chainOf(patch_)),
      statics_(chain_.cell(), chain_.grasp(0), chain_.grasp(1)) {
  for (int node = 0; node < std::ssize(patch_.nodes); ++node) {
    const auto state = motions.stateAt(level, patch_, node);
    if (state && spotAt_.emplace(patch_.nodes[node].cell, spots_.size()).second)
      spots_.push_back({patch_.nodes[node].cell, 0, *state, node});
  }
}

std::unique_ptr<PatchDraft> PatchDraft::rootedAt(const StoredMotions& motions, const Level& level, int cell,
                                                 const HoldPair& holds) {
  Patch patch{{holds[0].grasp, holds[1].grasp}, {holds[0].branch, holds[1].branch}, {{cell, -1}}};
  const ClosedChain chain = motions.chainOf(patch);
  Configuration state{motions.poseOf(level, cell), {holds[0].q, holds[1].q}, {}};
  const auto seed = motions.settle(chain, state);
  if (!seed || !chain.cell().checker().isFree(state, Scope::transfer()) ||
      !canLetGo(motions.search(), StoredMotions::holdsOf(patch, state), state.object))
    return nullptr;
  patch.seeds = *seed;
  return std::make_unique<PatchDraft>(motions, level, std::move(patch));
}

void PatchDraft::flood(const Allowance& allowance) {
  std::vector<int> left(spots_.size(), allowance(spots_.front().cell, 0));
  struct Step {
    int cell;
    int depth;
    int left;
  };
  Batch<Step> steps;
  Batch<Configuration> states;
  const auto takeSteps = [&] {
    BatchMask reached = chain_.project({states.data(), states.size()});
    reached &= chain_.whichAreRegular(spanOf(states));
    Batch<Line> lines;
    for (BatchMask each = reached; each != 0;) lines.push_back({&states[takeBit(each)]});
    for (BatchMask free = unpackBits(chain_.cell().checker().whichAreFree(spanOf(lines), Scope::transfer()), reached);
         free != 0;) {
      const int i = takeBit(free);
      spotAt_[steps[i].cell] = static_cast<int>(spots_.size());
      spots_.push_back({steps[i].cell, steps[i].depth, states[i]});
      left.push_back(steps[i].left);
    }
    steps.clear();
    states.clear();
  };
  for (std::size_t next = 0; next < spots_.size() && !motions_.search().stopsAt(static_cast<int>(next)); ++next) {
    // Slivers are joined only across edges and corners of cells, so the first spots look there too.
    const int mostAxes = spots_[next].depth == 0 ? 3 : 1;
    for (int wanted = 1; wanted <= mostAxes; ++wanted) {
      motions_.grid().forNeighbours(spots_[next].cell, wanted, [&](int cell) {
        const int allowed = allowance(cell, left[next]);
        if (allowed < 0 || !spotAt_.emplace(cell, -1).second) return;
        steps.push_back({cell, spots_[next].depth + 1, allowed});
        states.push_back(spots_[next].state);
        states.back().object = motions_.poseOf(level_, cell);
        if (steps.size() == kBatchLimit) takeSteps();
      });
    }
    if (next + 1 == spots_.size()) takeSteps();
  }
}

bool PatchDraft::confirm(int spot) {
  constexpr std::size_t kMostParents = 3;
  Spot& own = spots_[spot];
  if (own.node != Spot::kUntried) return own.node >= 0;
  own.node = Spot::kUnreachable;
  const auto seed = motions_.settle(chain_, own.state);
  if (!seed || !canLetGo(motions_.search(), StoredMotions::holdsOf(patch_, own.state), own.state.object)) return false;
  // Nodes come before spots that would need slides of their own, and then the least joint travel.
  boost::container::static_vector<std::pair<double, int>, 26> parents;
  motions_.grid().forNeighbours(own.cell, [&](int cell, int /*axes*/) {
    const auto found = spotAt_.find(cell);
    if (found == spotAt_.end() || found->second < 0) return;
    const Spot& other = spots_[found->second];
    if (other.node >= 0 || (other.node == Spot::kUntried && other.depth < own.depth))
      parents.emplace_back(jointTravel(other.state, own.state) + (other.node >= 0 ? 0 : 2 + other.depth - own.depth),
                           found->second);
  });
  std::ranges::sort(parents);
  for (std::size_t i = 0; i < std::min(parents.size(), kMostParents); ++i) {
    if (!confirm(parents[i].second) || !slidesTo(parents[i].second, spot)) continue;
    own.node = static_cast<int>(patch_.nodes.size());
    patch_.nodes.push_back({own.cell, spots_[parents[i].second].node});
    patch_.seeds.insert(patch_.seeds.end(), seed->begin(), seed->end());
    return true;
  }
  return false;
}

bool PatchDraft::slidesTo(int from, int spot) {
  const Configuration& end = spots_[spot].state;
  const auto states = chain_.track(spots_[from].state, end.object, &end);
  return states && chain_.realise(*states, statics_, {}, never);
}

}  // namespace ompl::bimanual::detail
