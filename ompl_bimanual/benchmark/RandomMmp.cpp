#include "ompl_bimanual/benchmark/RandomMmp.h"

#include "ompl_bimanual/chain/ClosedChain.h"
#include "ompl_bimanual/manipulation/Refine.h"
#include "ompl_bimanual/planners/FlipHeuristic.h"
#include "ompl_bimanual/transit/Transit.h"
#include "ompl_bimanual/util/Deadline.h"
#include "ompl_bimanual/verdicts/Outcome.h"

namespace ompl::bimanual::baselines {

using namespace detail;

class RandomMmp::Run {
 public:
  Run(const RandomMmp& planner, Problem& problem)
      : planner_(planner),
        problem_(problem),
        cell_(problem.cell),
        random_(problem.random),
        search_{cell_, *cell_.grasping.grasps(), problem.stop, problem.filter},
        flat_(onOneLevel(problem.start.object, problem.goal.object)) {}

  std::optional<Waypoints> solve() {
    trees_ = {Tree{{problem_.start.object}}, Tree{{problem_.goal.object}}};
    for (int side = 0; !problem_.stop(); side = 1 - side) {
      const auto target = randomPlacement();
      if (!target || !extend(trees_[side], *target, planner_.range_)) continue;
      const Pose reached = trees_[side].back().pose;
      if (!extend(trees_[1 - side], reached, INFINITY)) continue;
      if (auto path = joined()) return path;
    }
    return std::nullopt;
  }

 private:
  struct Node {
    Pose pose;
    std::size_t parent = 0;
    Waypoints motion{};
    /// From where the arms are at the parent to the start of `motion`, once a candidate path has needed it.
    Waypoints transit{};
    /// A transit failed on the way to here, so the tree no longer grows from it.
    bool isCut = false;
  };
  using Tree = std::vector<Node>;

  const Configuration& armsAt(int side, std::size_t node) const {
    if (node == 0) return side == 0 ? problem_.start : problem_.goal;
    return trees_[side][node].motion.back();
  }

  /// The nodes from the root to the newest, without the root.
  static std::vector<std::size_t> branchOf(const Tree& tree) {
    std::vector<std::size_t> nodes;
    for (std::size_t node = tree.size() - 1; node != 0; node = tree[node].parent) nodes.push_back(node);
    std::ranges::reverse(nodes);
    return nodes;
  }

  /// From the root to the newest node. A transit that fails cuts off only what lies beyond it.
  std::optional<Waypoints> alongBranch(int side) {
    Tree& tree = trees_[side];
    Waypoints path;
    for (const std::size_t index : branchOf(tree)) {
      Node& node = tree[index];
      if (node.transit.empty())
        node.transit = planTransit(search_, armsAt(side, node.parent), node.motion.front(), {2}, random_).path;
      if (node.transit.empty()) {
        node.isCut = true;
        for (Node& later : tree) later.isCut = later.isCut || tree[later.parent].isCut;
        return std::nullopt;
      }
      append(path, node.transit);
      append(path, node.motion);
    }
    return path;
  }

  /// Through the newest node of each tree, which are at one pose.
  std::optional<Waypoints> joined() {
    if (planner_.improveSeconds_ > 0)
      if (auto path = merged()) return path;
    auto path = alongBranch(0);
    const auto back = path ? alongBranch(1) : std::nullopt;
    if (!path || !back) return std::nullopt;
    const Waypoints between = planTransit(search_, path->back(), back->back(), {2}, random_).path;
    if (between.empty()) return std::nullopt;
    append(*path, between);
    append(*path, reversed(*back));
    return path;
  }

  std::optional<Waypoints> merged() {
    Transfers transfers;
    for (const std::size_t node : branchOf(trees_[0])) transfers.push_back({trees_[0][node].motion, {}});
    const std::vector<std::size_t> back = branchOf(trees_[1]);
    for (auto node = back.rbegin(); node != back.rend(); ++node)
      transfers.push_back({reversed(trees_[1][*node].motion), {}});
    const SearchBudget budget = SearchBudget{}.forQuickMotion(1);
    for (Transfer& transfer : transfers) transfer.holds = holdsOf(search_, transfer.motion.back());
    for (int end = 0; end < 2; ++end)
      if (!stops_[end])
        stops_[end].emplace(search_, end == 0 ? problem_.start : problem_.goal, usualHolds(cell_.robot));
    Sketch sketch{problem_.start, problem_.goal, std::move(transfers)};
    Refiner refiner(search_, sketch, {&stops_[0].value(), &stops_[1].value()}, budget);
    refiner.merge();
    refiner.shareHolds();
    const auto route = realise(search_, LocalPlanners(planner_.space_.cell(), {}, problem_.filter, problem_.stop),
                               sketch, {}, budget, random_);
    return route ? std::optional(route->path()) : std::nullopt;
  }

  /// For a query inside one class, only of that class.
  std::optional<Pose> randomPlacement() {
    const Resting& resting = cell_.resting;
    Level level{static_cast<int>(random_.below(resting.classes().size())),
                resting.tops()[random_.below(resting.tops().size())]};
    if (flat_) level = resting.levelOf(problem_.start.object).value_or(level);
    const Eigen::AlignedBox3d box = cell_.workspace();
    Vector3 at(0, 0, random_.uniform(0, kTurn));
    for (int k = 0; k < 2; ++k) at[k] = random_.uniform(box.min()[k], box.max()[k]);
    const Pose pose = resting.poseAt(level, at);
    return resting.isStable(pose) && cell_.checker().isFree(cell_.home(pose), Scope::onlyObject()) ? std::optional(pose)
                                                                                                   : std::nullopt;
  }

  bool extend(Tree& tree, Pose target, double range) {
    const auto distance = [&](const Node& node) { return node.isCut ? INFINITY : effortBetween(cell_, node.pose, target); };
    const auto nearest = std::ranges::min_element(tree, {}, distance);
    const Pose from = nearest->pose;
    if (onOneLevel(from, target) && distance(*nearest) > range)
      target = interpolate(from, target, range / distance(*nearest), cell_.object.load.com);
    if (isSame(from, target) || !cell_.resting.isStable(target)) return false;
    const auto first = randomHold(0, from, target);
    const auto second = first ? randomHold(1, from, target) : std::nullopt;
    if (!first || !second) return false;
    const ClosedChain chain(cell_, {search_.grasps[0][first->grasp], search_.grasps[1][second->grasp]},
                            {first->branch, second->branch});
    const Configuration start{from, {first->q, second->q}, {chain.grasp(0).grip, chain.grasp(1).grip}};
    if (!chain.isFeasible(start)) return false;
    for (const ObjectPath& path : straightTransfers(cell_, from, target, false)) {
      const auto states = chain.track(start, path, nullptr);
      auto motion = states ? chain.realise(*states, problem_.filter, problem_.stop) : std::nullopt;
      if (!motion) continue;
      tree.push_back({target, static_cast<std::size_t>(nearest - tree.begin()), std::move(*motion)});
      return true;
    }
    return false;
  }

  /// A random grasp and branch that is usable at both poses.
  std::optional<Hold> randomHold(int arm, const Pose& from, const Pose& to) {
    const std::vector<Grasp>& grasps = search_.grasps[arm];
    std::vector<InverseKinematics::Solution> solutions;
    for (unsigned draw = 0; draw < planner_.graspSamples_ && !grasps.empty(); ++draw) {
      const int grasp = static_cast<int>(random_.below(grasps.size()));
      if (!search_.mayHold(arm, grasp, from) || !search_.mayHold(arm, grasp, to)) continue;
      solutions.clear();
      cell_.robot.solver(arm).solve(compose(from, grasps[grasp].tool), solutions);
      if (solutions.empty()) continue;
      const auto& [q, branch] = solutions[random_.below(solutions.size())];
      const auto turns = JointSpan(q).turnsToFit(cell_.arm(arm), cell_.arm(arm).home - q);
      if (!turns) continue;
      Hold hold{grasp, branch, q + *turns};
      Hold moved = hold;
      if (search_.follow(arm, moved, to) && cell_.arm(arm).withinLimits(moved.q) && search_.canHold(arm, hold, from) &&
          search_.canHold(arm, moved, to) && search_.backedOff(arm, hold, from) && search_.backedOff(arm, moved, to))
        return hold;
    }
    return std::nullopt;
  }

  const RandomMmp& planner_;
  Problem& problem_;
  const CellModel& cell_;
  Random& random_;
  Search search_;
  bool flat_;
  std::array<Tree, 2> trees_;
  std::array<std::optional<Stop>, 2> stops_;
};

RandomMmp::RandomMmp(const base::SpaceInformationPtr& information) : PlannerBase(information, "RandomMMP") {
  params_.declareParam<unsigned>(
      "grasp_samples", [this](unsigned count) { graspSamples_ = count; }, [this] { return graspSamples_; });
  params_.declareParam<double>(
      "improve_seconds", [this](double seconds) { improveSeconds_ = seconds; }, [this] { return improveSeconds_; });
  params_.declareParam<double>("range", [this](double range) { range_ = range; }, [this] { return range_; });
}

void RandomMmp::setup() {
  PlannerBase::setup();
  space_.cell()->model().grasping.grasps();
}

Outcome RandomMmp::plan(Problem& problem) {
  if (problem.goalClass || problem.cell.resting.classes().empty())
    return Outcome::undecided(Outcome::Status::INVALID_GOAL, "the goal is not one stable placement");
  const Stopwatch stopwatch;
  Run run(*this, problem);
  auto path = run.solve();
  const auto secondsOf = [&](const Waypoints& waypoints) {
    return Route::along(problem.cell, waypoints).seconds(problem.cell, problem.filter);
  };
  for (double least = NAN; path && stopwatch.seconds() < improveSeconds_ && !problem.stop();) {
    if (std::isnan(least)) least = secondsOf(*path);
    const auto other = run.solve();
    if (const double seconds = other ? secondsOf(*other) : INFINITY; seconds < least)
      std::tie(least, path) = std::pair(seconds, other);
  }
  return path ? Outcome::solved(std::move(*path)) : Outcome::gaveUp(problem, "");
}

}  // namespace ompl::bimanual::baselines
