#include "ompl_bimanual/motion/transit/Transit.h"

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/transit/Shortcut.h"

namespace ompl::bimanual::detail {
namespace {

using ArmMask = std::array<bool, 2>;

/// What shortcuts keep from everything; otherwise they would end up grazing it.
constexpr double kShortcutMargin = 2e-3;
/// RRT-Connect's steps, in radians. A long line costs the lanes little more than a short one; a transit that needs the
/// whole joint space has narrow passages.
constexpr double kNearRange = 2;
constexpr double kFarRange = 1;

bool movesShared(const Robot& robot, const Configuration& from, const Configuration& to) {
  return !(from.arms[0] - to.arms[0]).head(robot.sharedJoints()).isZero(1e-6);
}

/// Opens the grippers of the `moving` arms and backs them off, straight.
std::optional<Waypoints> retreat(const Search& search, const Configuration& state, const ArmMask& moving,
                                 const std::array<double, 2>& openings) {
  constexpr int kSteps = 3;
  const CellModel& cell = search.cell;
  Waypoints path(2 + kSteps, state);
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = cell.arm(a);
    if (!moving[a] || arm.isOpen(state.grippers[a])) continue;
    const Pose tool = arm.toolPose(state.arms[a]);
    const int branch = branchOf(cell.robot, a, state.arms[a]);
    for (int step = 0; step <= kSteps; ++step) {
      Joints q = path[step].arms[a];
      const Pose back = shifted(tool, -cell.scene.settings.backOff * step / kSteps * tool.linear().col(2));
      // An arm that cannot go all the way back leaves the rest to the search that follows.
      const bool follows = step > 0 && cell.robot.solver(a).follow(back, branch, q) && arm.withinLimits(q) &&
                           (q - path[step].arms[a]).cwiseAbs().maxCoeff() < kLargestJump;
      path[step + 1].arms[a] = follows ? q : path[step].arms[a];
      path[step + 1].grippers[a] = openings[a];
    }
  }
  path.erase(std::ranges::unique(path, [](const auto& a, const auto& b) { return isSame(a, b); }).begin(), path.end());
  return search.cell.validator.isValidPath(path, {moving, true, false, true, kPlanningMargin}) ? std::optional(path)
                                                                                               : std::nullopt;
}

/// Between two grasps a gripper saves time by opening only this share of its travel past the wider of them.
std::array<double, 2> narrowOpenings(const Robot& robot, const Configuration& from, const Configuration& to) {
  constexpr double kShare = 0.24;  // a whole number of the levels at which hands are built
  std::array<double, 2> openings{};
  for (int a = 0; a < 2; ++a) {
    const double open = robot.arm(a).command.open;
    const double wider = std::min(from.grippers[a], to.grippers[a],
                                  [&](double x, double y) { return std::abs(x - open) < std::abs(y - open); });
    openings[a] = robot.arm(a).loosened(wider, kShare);
  }
  return openings;
}

/// A free motion of some of the arms, searched in their joint space.
class Move {
 public:
  /// With `alone`, the one moving arm ignores the other.
  Move(const Search& search, const Configuration& from, const ArmMask& moving, bool alone)
      : search_(search), base_(from), moving_(moving), scope_{moving, !alone, false, true, kPlanningMargin} {}

  /// Of both arms and of the joints that they share, which otherwise stay.
  static Move ofAll(const Search& search, const Configuration& from) {
    Move move(search, from, {true, true}, false);
    move.movesShared_ = true;
    return move;
  }

  std::optional<VectorPath> to(const Configuration& goal, const SearchBudget& budget, Random& random) const {
    const Eigen::VectorXd first = vectorOf(base_.arms);
    const Eigen::VectorXd last = vectorOf(goal.arms);
    if (isFree(first, last, kShortcutMargin)) return VectorPath{first, last};

    const auto limits = [&](double Joint::* limit) {
      std::array<Joints, 2> arms = base_.arms;
      for (int a = 0; a < 2; ++a) std::ranges::transform(search_.cell.arm(a).joints, arms[a].begin(), limit);
      return vectorOf(arms);
    };
    std::function<Eigen::VectorXd()> draw;
    if (const auto& sample = search_.cell.validator.hooks().sample) draw = [&] { return vectorOf(sample().arms); };
    // Most transits need only a small detour, and are shorter for being looked for nearby first.
    for (const double detour : {0.8, kPi}) {
      const VectorProblem problem{limits(&Joint::lower).cwiseMax((first.cwiseMin(last).array() - detour).matrix()),
                                  limits(&Joint::upper).cwiseMin((first.cwiseMax(last).array() + detour).matrix()),
                                  detour < kPi ? kNearRange : kFarRange,
                                  [&](const auto& a, const auto& b) { return isFree(a, b, kPlanningMargin); },
                                  {},
                                  draw,
                                  search_.transitPlanner};
      const int samples = detour < kPi ? budget.nearTransitSamples : budget.transitSamples;
      if (samples == 0) continue;
      if (auto path = connectVectors(problem, first, last, samples, random, search_.stop))
        return shortened(std::move(*path), budget.transitShortcuts, random);
    }
    return std::nullopt;
  }

  VectorPath shortened(VectorPath path, int shortcuts, Random& random) const {
    const LineTest roomy = [&](const auto& a, const auto& b) { return isFree(a, b, kShortcutMargin); };
    dropCorners(path, roomy);
    shorten(path, roomy, shortcuts, random, search_.stop);
    return path;
  }

  Waypoints statesOf(const VectorPath& path) const {
    Waypoints states;
    for (const Eigen::VectorXd& q : path) states.push_back(stateOf(q));
    return states;
  }

  Configuration stateOf(const VectorView& q) const {
    Configuration state = base_;
    if (moving_[0]) state.arms[0] = q.head(state.arms[0].size());
    if (moving_[1]) state.arms[1] = q.tail(state.arms[1].size());
    if (movesShared_) setShared(state, q.head(search_.cell.robot.sharedJoints()));
    return state;
  }

  bool isFree(const VectorView& a, const VectorView& b, double margin) const {
    Scope scope = scope_;
    scope.margin = margin;
    const Configuration from = stateOf(a);
    const Configuration to = stateOf(b);
    return !search_.stop() && search_.cell.validator.isValid(from, to, scope);
  }

  /// A shared joint is counted once if it moves. Its other coordinates keep their first values.
  Eigen::VectorXd vectorOf(std::array<Joints, 2> arms) const {
    const int shared = search_.cell.robot.sharedJoints();
    for (int a = movesShared_ ? 1 : 0; a < 2; ++a) arms[a].head(shared) = base_.arms[a].head(shared);
    if (!moving_[0] || !moving_[1]) return arms[moving_[0] ? 0 : 1];
    Eigen::VectorXd both(arms[0].size() + arms[1].size());
    both << arms[0], arms[1];
    return both;
  }

 private:
  const Search& search_;
  const Configuration& base_;
  ArmMask moving_;
  Scope scope_;

  bool movesShared_ = false;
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
    search.cell.validator.forEach(2, [&](std::size_t a) {
      Random own(seed, a);
      paths[a] = Move(search, from, {a == 0, a == 1}, true).to(to, budget, own).value_or(VectorPath());
    });
    if (paths[0].empty() || paths[1].empty()) return {{}, {paths[0].empty(), paths[1].empty()}};
    for (const double delay : {0.0, 0.4, -0.4, 1.0, -1.0})
      if (Waypoints path = together(from, paths, delay);
          search.cell.validator.isValidPath(path, Scope::onlyBetweenArms()))
        return {std::move(path)};
  }
  const Move move(search, from, moving, false);
  return {move.statesOf(move.to(to, budget, random).value_or(VectorPath())), moving};
}

/// The arms ride on the shared joints in one posture, and move on their own before and after that. Shortcuts then
/// blend the three. That is far quicker to find than a way through all the joints at once.
Transit moveAll(const Search& search, const Configuration& from, const Configuration& to, const SearchBudget& budget,
                Random& random) {
  const Robot& robot = search.cell.robot;
  const Move move = Move::ofAll(search, from);
  const auto isFree = [&](const Configuration& a, const Configuration& b, double margin) {
    return move.isFree(move.vectorOf(a.arms), move.vectorOf(b.arms), margin);
  };
  if (isFree(from, to, kShortcutMargin)) return {{from, {from.object, to.arms, from.grippers}}};
  for (const auto& posture : {from.arms, to.arms, robot.home(from.object).arms}) {
    Configuration leaving{from.object, posture, from.grippers};
    Configuration arriving = leaving;
    setShared(leaving, from.arms[0].head(robot.sharedJoints()));
    setShared(arriving, to.arms[0].head(robot.sharedJoints()));
    if (!isFree(leaving, arriving, kPlanningMargin)) continue;
    Transit before = moveArms(search, from, leaving, budget, random);
    Transit after = before.path.empty() ? before : moveArms(search, arriving, to, budget, random);
    if (after.path.empty()) return after;
    VectorPath path;
    for (const Waypoints* part : {&before.path, &after.path})
      for (const Configuration& state : *part) path.push_back(move.vectorOf(state.arms));
    return {move.statesOf(move.shortened(std::move(path), budget.transitShortcuts, random))};
  }
  return {move.statesOf(move.to(to, budget, random).value_or(VectorPath())), {true, true}};
}

}  // namespace

Transit planTransit(const Search& search, const Configuration& from, const Configuration& to,
                    const SearchBudget& budget, Random& random) {
  const ArmMask moving{!armIsSame(from, to, 0), !armIsSame(from, to, 1)};
  const std::array wide = search.cell.home(from.object).grippers;
  const std::array openings = budget.opensNarrowly ? narrowOpenings(search.cell.robot, from, to) : wide;
  auto path = retreat(search, from, moving, openings);
  auto approach = retreat(search, to, moving, openings);
  if ((!path || !approach) && openings != wide) {
    path = retreat(search, from, moving, wide);
    approach = retreat(search, to, moving, wide);
  }
  if (!path || !approach) return {{}, moving};
  const bool rides = movesShared(search.cell.robot, from, to);

  Transit move = (rides ? moveAll : moveArms)(search, path->back(), approach->back(), budget, random);
  if (move.path.empty()) return move;
  append(*path, move.path);
  append(*path, reversed(*approach));
  return {std::move(*path)};
}

Waypoints withNarrowOpenings(const Search& search, const Waypoints& path) {
  const Configuration& from = path.front();
  const Configuration& to = path.back();
  const ArmMask moving{!armIsSame(from, to, 0), !armIsSame(from, to, 1)};
  const std::array openings = narrowOpenings(search.cell.robot, from, to);
  Waypoints narrow = path;
  for (std::size_t i = 1; i + 1 < narrow.size(); ++i)
    for (int a = 0; a < 2; ++a)
      if (moving[a]) narrow[i].grippers[a] = openings[a];
  return search.cell.validator.isValidTransit(narrow, kPlanningMargin) ? narrow : Waypoints();
}

std::optional<Waypoints> letGo(const Search& search, const Configuration& held) {
  return retreat(search, held, {true, true}, search.cell.home(held.object).grippers);
}

double estimateTransit(const Robot& robot, const Configuration& from, const Configuration& to) {
  // Opening and backing off, or approaching and closing.
  constexpr double kMovesPerGrasp = 0.35;
  double seconds = 0;
  for (int a = 0; a < 2; ++a) {
    if (armIsSame(from, to, a)) continue;
    const int grasps = (robot.arm(a).isOpen(from.grippers[a]) ? 0 : 1) + (robot.arm(a).isOpen(to.grippers[a]) ? 0 : 1);
    const double own =
        robot.paces[a].between(from.arms[a], to.arms[a]) + kMovesPerGrasp * grasps * robot.shortMoveSeconds();
    // The quicker arm counts a little, since it may yet have to go round something.
    seconds = std::max(seconds, own) + 0.1 * std::min(seconds, own);
  }
  return seconds;
}

std::optional<Waypoints> joinTransfers(Search& search, const Configuration& start, const Transfers& transfers,
                                       const Configuration& goal, const SearchBudget& budget, Random& random) {
  const std::uint32_t seed = random.seed();
  std::vector<Transit> transits(transfers.size() + 1);
  search.cell.validator.forEach(transits.size(), [&](std::size_t i) {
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
    if (const auto& holds = i > 0 ? transfers[i - 1].holds : std::nullopt) search.blame(*holds, transits[i].blocked);
    if (i == transfers.size()) continue;
    if (const auto& holds = transfers[i].holds)
      search.blame(movedTo(*holds, transfers[i].motion.front()), transits[i].blocked);
  }
  return whole ? std::optional(std::move(path)) : std::nullopt;
}

}  // namespace ompl::bimanual::detail
