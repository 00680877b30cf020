#include "ompl_bimanual/transit/Transit.h"

#include "ompl_bimanual/chain/ClosedChain.h"
#include "ompl_bimanual/transit/Shortcut.h"

namespace ompl::bimanual::detail {
namespace {

using ArmMask = std::array<bool, 2>;

/// What shortcuts keep from everything; otherwise they would end up grazing it.
constexpr double kShortcutSkin = 2e-3;

bool isFreePath(const Search& search, const Waypoints& path, const Scope& scope) {
  return allInSpreadOrder(static_cast<int>(path.size()) - 1, [&](int i) {
    return search.cell.checker().isFree(path[i], path[i + 1], scope) && passes(search.filter, path[i], path[i + 1]);
  });
}

/// Opens the grippers of the `moving` arms and backs them off, straight.
std::optional<Waypoints> retreat(const Search& search, const Configuration& state, const ArmMask& moving) {
  constexpr int kSteps = 3;
  const CellModel& cell = search.cell;
  Waypoints path(2 + kSteps, state);
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell.arm(a);
    if (!moving[a] || arm.isOpen(state.grippers[a])) continue;
    const Pose tool = arm.toolPose(state.arms[a]);
    const int branch = branchOf(cell, a, state.arms[a]);
    for (int step = 0; step <= kSteps; ++step) {
      Joints q = path[step].arms[a];
      const Pose back = shifted(tool, -cell.scene.settings.backOff * step / kSteps * tool.linear().col(2));
      // An arm that cannot go all the way back leaves the rest to the search that follows.
      const bool follows = step > 0 && cell.solver(a).follow(back, branch, q) && arm.withinLimits(q) &&
                           (q - path[step].arms[a]).cwiseAbs().maxCoeff() < kLargestJump;
      path[step + 1].arms[a] = follows ? q : path[step].arms[a];
      path[step + 1].grippers[a] = arm.gripper.open;
    }
  }
  path.erase(std::ranges::unique(path, [](const auto& a, const auto& b) { return isSame(a, b); }).begin(), path.end());
  return isFreePath(search, path, {moving, true, false, true, kPlanningSkin}) ? std::optional(path) : std::nullopt;
}

/// A free motion of some of the arms, searched in their joint space.
class Move {
 public:
  /// With `alone`, the one moving arm ignores the other, and the user's filter.
  Move(const Search& search, const Configuration& from, const ArmMask& moving, bool alone)
      : search_(search),
        base_(from),
        moving_(moving),
        scope_{moving, !alone, false, true, kPlanningSkin},
        filter_(alone ? StateFilter() : search.filter) {}

  std::optional<VectorPath> to(const Configuration& goal, const SearchBudget& budget, Random& random) const {
    const Eigen::VectorXd first = vectorOf(base_.arms);
    const Eigen::VectorXd last = vectorOf(goal.arms);
    const LineTest roomy = [&](const auto& a, const auto& b) { return isFree(a, b, kShortcutSkin); };
    if (roomy(first, last)) return VectorPath{first, last};

    const auto limits = [&](double Joint::* limit) {
      std::array<Joints, 2> arms = base_.arms;
      for (int a = 0; a < 2; ++a) std::ranges::transform(search_.cell.arm(a).joints, arms[a].begin(), limit);
      return vectorOf(arms);
    };
    // Most transits need only a small detour, and are shorter for being looked for nearby first.
    for (const double margin : {0.8, kPi}) {
      const VectorProblem problem{limits(&Joint::lower).cwiseMax((first.cwiseMin(last).array() - margin).matrix()),
                                  limits(&Joint::upper).cwiseMin((first.cwiseMax(last).array() + margin).matrix()),
                                  margin < kPi ? 0.7 : 0.5,
                                  [&](const auto& a, const auto& b) { return isFree(a, b, kPlanningSkin); },
                                  [&](const auto& q) { return search_.cell.checker().isFree(stateOf(q), scope_); }};
      const int samples = margin < kPi ? budget.nearTransitSamples : budget.transitSamples;
      if (auto path = connectVectors(problem, first, last, samples, random, search_.stop)) {
        dropCorners(*path, roomy);
        shorten(*path, roomy, budget.transitShortcuts, random, search_.stop);
        return path;
      }
    }
    return std::nullopt;
  }

  Configuration stateOf(const Eigen::VectorXd& q) const {
    Configuration state = base_;
    if (moving_[0]) state.arms[0] = q.head(state.arms[0].size());
    if (moving_[1]) state.arms[1] = q.tail(state.arms[1].size());
    return state;
  }

 private:
  Eigen::VectorXd vectorOf(const std::array<Joints, 2>& arms) const {
    if (!moving_[0] || !moving_[1]) return arms[moving_[0] ? 0 : 1];
    Eigen::VectorXd both(arms[0].size() + arms[1].size());
    both << arms[0], arms[1];
    return both;
  }

  bool isFree(const Eigen::VectorXd& a, const Eigen::VectorXd& b, double skin) const {
    Scope scope = scope_;
    scope.skin = skin;
    const Configuration from = stateOf(a);
    const Configuration to = stateOf(b);
    return !search_.stop() && search_.cell.checker().isFree(from, to, scope) && passes(filter_, from, to);
  }

  const Search& search_;
  const Configuration& base_;
  ArmMask moving_;
  Scope scope_;
  StateFilter filter_;
};

/// Both arms on their own paths, each in a window of the same clock. The second starts `delay` later.
Waypoints together(const Configuration& from, const std::array<VectorPath, 2>& paths, double delay) {
  const std::array lengths{lengthsAlong(paths[0]), lengthsAlong(paths[1])};
  const std::array starts{std::max(0.0, -delay), std::max(0.0, delay)};
  std::vector<double> times;
  for (int a = 0; a < 2; ++a)
    for (const double length : lengths[a]) times.push_back(starts[a] + length / std::max(lengths[a].back(), 1e-300));
  std::ranges::sort(times);
  times.erase(std::ranges::unique(times).begin(), times.end());
  Waypoints path(times.size(), from);
  for (std::size_t i = 0; i < times.size(); ++i)
    for (int a = 0; a < 2; ++a)
      path[i].arms[a] = pointAt(paths[a], lengths[a], std::max(0.0, times[i] - starts[a]) * lengths[a].back());
  return path;
}

Transit moveArms(const Search& search, const Configuration& from, const Configuration& to, const SearchBudget& budget,
                 Random& random) {
  const ArmMask moving{!isSame(from.arms[0], to.arms[0]), !isSame(from.arms[1], to.arms[1])};
  if (!moving[0] && !moving[1]) return {{from}};
  if (moving[0] && moving[1]) {
    // Two searches in one arm's joints are far quicker than one in both, and the arms seldom meet.
    const std::uint32_t seed = random.seed();
    std::array<VectorPath, 2> paths;
    forEach(search.filter, 2, [&](std::size_t a) {
      Random own(seed, a);
      paths[a] = Move(search, from, {a == 0, a == 1}, true).to(to, budget, own).value_or(VectorPath());
    });
    if (paths[0].empty() || paths[1].empty()) return {{}, {paths[0].empty(), paths[1].empty()}};
    for (const double delay : {0.0, 0.4, -0.4, 1.0, -1.0})
      if (Waypoints path = together(from, paths, delay); isFreePath(search, path, Scope::onlyBetweenArms()))
        return {std::move(path)};
  }
  const Move move(search, from, moving, false);
  Transit transit{{}, moving};
  for (const Eigen::VectorXd& q : move.to(to, budget, random).value_or(VectorPath()))
    transit.path.push_back(move.stateOf(q));
  return transit;
}

}  // namespace

Transit planTransit(const Search& search, const Configuration& from, const Configuration& to,
                    const SearchBudget& budget, Random& random) {
  const ArmMask moving{!armIsSame(from, to, 0), !armIsSame(from, to, 1)};
  auto path = retreat(search, from, moving);
  const auto approach = retreat(search, to, moving);
  if (!path || !approach) return {{}, moving};
  Transit move = moveArms(search, path->back(), approach->back(), budget, random);
  if (move.path.empty()) return move;
  append(*path, move.path);
  append(*path, reversed(*approach));
  return {std::move(*path)};
}

std::optional<Waypoints> joinTransfers(Search& search, const Configuration& start, const Transfers& transfers,
                                       const Configuration& goal, const SearchBudget& budget, Random& random) {
  const std::uint32_t seed = random.seed();
  std::vector<Transit> transits(transfers.size() + 1);
  forEach(search.filter, transits.size(), [&](std::size_t i) {
    Random own(seed, i);
    transits[i] = planTransit(search, i == 0 ? start : transfers[i - 1].motion.back(),
                              i == transfers.size() ? goal : transfers[i].motion.front(), budget, own);
  });
  Waypoints path;
  bool whole = true;
  for (std::size_t i = 0; i < transits.size(); ++i) {
    append(path, transits[i].path);
    if (i < transfers.size()) append(path, transfers[i].motion);
    if (!transits[i].path.empty()) continue;
    whole = false;
    for (std::size_t transfer = std::max<std::size_t>(i, 1) - 1; transfer <= i && transfer < transfers.size();
         ++transfer)
      for (int a = 0; a < 2; ++a)
        if (const auto& [motion, holds] = transfers[transfer]; holds && transits[i].blocked[a])
          search.unreached[a].push_back(
              {(*holds)[a].grasp, (*holds)[a].branch, (transfer == i ? motion.front() : motion.back()).arms[a]});
  }
  return whole ? std::optional(std::move(path)) : std::nullopt;
}

}  // namespace ompl::bimanual::detail
