#include "ompl_bimanual/planning/certificate/PatchDraft.h"

#include <boost/container/static_vector.hpp>

namespace ompl::bimanual::detail {

PatchDraft::PatchDraft(const StoredMotions& motions, const Level& level, Patch patch)
    : motions_(motions),
      level_(level),
      patch_(std::move(patch)),
      chain_(motions.chainOf(patch_)),
      validator_(chain_.validator()) {
  for (int node = 0; node < std::ssize(patch_.nodes); ++node) {
    const auto state = motions.stateAt(level, patch_, node);
    if (state && candidateAt_.emplace(patch_.nodes[node].point, candidates_.size()).second)
      candidates_.push_back({patch_.nodes[node].point, 0, *state, node});
  }
}

std::unique_ptr<PatchDraft> PatchDraft::rootedAt(const StoredMotions& motions, const Level& level, int point,
                                                 const HoldPair& holds) {
  Patch patch{{holds[0].grasp, holds[1].grasp}, {holds[0].branch, holds[1].branch}, {{point, -1}}};
  const ClosedChain chain = motions.chainOf(patch);
  Configuration state{motions.poseOf(level, point), {holds[0].q, holds[1].q}, {}};
  const auto seed = motions.settle(chain, state);
  if (!seed || !chain.cell().validator.isValid(state, Scope::transfer()) ||
      !canLetGo(motions.search(), motions.holdsOf(patch, state), state.object))
    return nullptr;
  if (chain.cell().rules.lifts() && !QuasiStaticCheck(chain.cell(), chain.grasp(0), chain.grasp(1)).carries(state))
    return nullptr;
  patch.seeds = *seed;
  return std::make_unique<PatchDraft>(motions, level, std::move(patch));
}

void PatchDraft::flood(const Allowance& allowance) {
  std::vector<int> left(candidates_.size(), allowance(candidates_.front().point, 0));
  struct Step {
    int point;
    int depth;
    int left;
  };
  Batch<Step> steps;
  Batch<Configuration> states;
  const auto takeSteps = [&] {
    BatchMask reached = chain_.project({states.data(), states.size()});
    reached &= chain_.cell().validator.whichAreRegular(spanOf(states));
    Batch<Line> lines;
    for (BatchMask each = reached; each != 0;) lines.push_back({&states[takeBit(each)]});
    for (BatchMask free = unpackBits(chain_.cell().validator.whichAreValid(spanOf(lines), Scope::transfer()), reached);
         free != 0;) {
      const int i = takeBit(free);
      candidateAt_[steps[i].point] = static_cast<int>(candidates_.size());
      candidates_.push_back({steps[i].point, steps[i].depth, states[i]});
      left.push_back(steps[i].left);
    }
    steps.clear();
    states.clear();
  };
  for (std::size_t next = 0; next < candidates_.size() && !motions_.search().stopsAt(static_cast<int>(next)); ++next) {
    // Slivers are joined only across edges and corners of points, so the first candidates look there too.
    const int mostAxes = candidates_[next].depth == 0 ? 3 : 1;
    for (int wanted = 1; wanted <= mostAxes; ++wanted) {
      motions_.grid().forNeighbours(candidates_[next].point, wanted, [&](int point) {
        const int allowed = allowance(point, left[next]);
        if (allowed < 0 || !candidateAt_.emplace(point, -1).second) return;
        steps.push_back({point, candidates_[next].depth + 1, allowed});
        states.push_back(chain_.cell().stances.moved(candidates_[next].state, motions_.poseOf(level_, point)));
        if (steps.size() == kBatchLimit) takeSteps();
      });
    }
    if (next + 1 == candidates_.size()) takeSteps();
  }
}

bool PatchDraft::confirm(int candidate) {
  constexpr std::size_t kMostParents = 3;
  Candidate& own = candidates_[candidate];
  if (own.node != Candidate::kUntried) return own.node >= 0;
  own.node = Candidate::kUnreachable;
  const auto seed = motions_.settle(chain_, own.state);
  if (!seed || !canLetGo(motions_.search(), motions_.holdsOf(patch_, own.state), own.state.object)) return false;
  // Nodes come before candidates that would need slides of their own, and then the least joint travel.
  boost::container::static_vector<std::pair<double, int>, 26> parents;
  motions_.grid().forNeighbours(own.point, [&](int point, int /*axes*/) {
    const auto found = candidateAt_.find(point);
    if (found == candidateAt_.end() || found->second < 0) return;
    const Candidate& other = candidates_[found->second];
    if (other.node >= 0 || (other.node == Candidate::kUntried && other.depth < own.depth))
      parents.emplace_back(jointTravel(other.state, own.state) + (other.node >= 0 ? 0 : 2 + other.depth - own.depth),
                           found->second);
  });
  std::ranges::sort(parents);
  for (std::size_t i = 0; i < std::min(parents.size(), kMostParents); ++i) {
    if (!confirm(parents[i].second) || !slidesTo(parents[i].second, candidate)) continue;
    own.node = static_cast<int>(patch_.nodes.size());
    patch_.nodes.push_back({own.point, candidates_[parents[i].second].node});
    patch_.seeds.insert(patch_.seeds.end(), seed->begin(), seed->end());
    return true;
  }
  return false;
}

bool PatchDraft::slidesTo(int from, int candidate) {
  auto states = StoredMotions::rise(chain_, candidates_[from].state);
  const auto up = states ? StoredMotions::rise(chain_, candidates_[candidate].state) : std::nullopt;
  const auto across = states && up ? chain_.track(states->back(), up->back().object, &up->back()) : std::nullopt;
  if (!states || !up || !across) return false;
  append(*states, *across);
  append(*states, reversed(*up));
  return chain_.realise(*states, validator_).has_value();
}

}  // namespace ompl::bimanual::detail
