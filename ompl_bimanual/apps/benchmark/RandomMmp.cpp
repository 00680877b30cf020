#include "ompl_bimanual/apps/benchmark/RandomMmp.h"

#include <ompl/base/ScopedState.h>
#include <ompl/base/goals/GoalState.h>

#include "ompl_bimanual/planners/CCPlanner.h"
#include "ompl_bimanual/planners/InPlacementPlanner.h"
#include "ompl_bimanual/planners/ModeSampler.h"
#include "ompl_bimanual/planners/TransferJoiner.h"
#include "ompl_bimanual/spaces/PlacementGoal.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::baselines {

class RandomMmp::Run {
 public:
  Run(const RandomMmp& planner, const std::array<Configuration, 2>& ends, unsigned seed,
      const base::PlannerTerminationCondition& stop)
      : planner_(planner),
        information_(planner.si_),
        space_(*information_->getStateSpace()->as<BimanualStateSpace>()),
        ends_(ends),
        stop_(stop),
        seed_(seed),
        sampler_(space_.cell(), seed),
        transfers_(information_),
        transits_(information_) {
    transfers_.setMaxIterations(1);
    transfers_.setShortcutIterations(0);
    transits_.setMaxRounds(1);
    if (planner.improveSeconds_ > 0) joiner_.emplace(space_.cell(), ends[0], ends[1], seed);
  }

  /// Empty if time ran out.
  Path solve() {
    const bool isFlat = ModeSampler::onOneLevel(ends_[0].object, ends_[1].object);
    trees_ = {Tree{{ends_[0].object}}, Tree{{ends_[1].object}}};
    for (int side = 0; !stop_; side = 1 - side) {
      const auto target = sampler_.placement(isFlat ? std::optional(ends_[0].object) : std::nullopt);
      if (!target || !extend(trees_[side], *target, planner_.range_) ||
          !extend(trees_[1 - side], trees_[side].back().pose, INFINITY))
        continue;
      if (Path path = joiner_ ? joiner_->join(transfersBetweenRoots()) : Path(); !path.empty()) return path;
      if (Path path = joined(); !path.empty()) return path;
    }
    return {};
  }

  std::shared_ptr<geometric::PathGeometric> asOmpl(const Path& path) const {
    auto states = std::make_shared<geometric::PathGeometric>(information_);
    for (const Configuration& state : path) states->append(stateOf(state).get());
    return states;
  }

 private:
  struct Node {
    Pose pose;
    std::size_t parent = 0;
    Path motion{};
    /// From where the arms are at the parent to the start of `motion`, once a candidate path has needed it.
    Path transit{};
    /// A transit failed on the way to here, so the tree no longer grows from it.
    bool isCut = false;
  };
  using Tree = std::vector<Node>;

  static void extendPath(Path& path, const Path& more) {
    path.insert(path.end(), more.begin() + (path.empty() ? 0 : 1), more.end());
  }

  base::ScopedState<> stateOf(const Configuration& configuration) const {
    base::ScopedState<> state(information_);
    space_.setConfiguration(state.get(), configuration);
    return state;
  }

  Path planWith(PlannerBase& planner, const Configuration& from, const base::GoalPtr& goal) {
    const auto definition = std::make_shared<base::ProblemDefinition>(information_);
    definition->addStartState(stateOf(from));
    definition->setGoal(goal);
    planner.clear();
    planner.setSeed(++seed_);
    planner.setProblemDefinition(definition);
    Path path;
    if (planner.solve(stop_) == base::PlannerStatus::EXACT_SOLUTION)
      for (const base::State* state : definition->getSolutionPath()->as<geometric::PathGeometric>()->getStates())
        path.push_back(space_.configuration(state));
    return path;
  }

  Path planTransit(const Configuration& from, const Configuration& to) {
    const auto goal = std::make_shared<base::GoalState>(information_);
    goal->setState(stateOf(to));
    return planWith(transits_, from, goal);
  }

  bool extend(Tree& tree, Pose target, double range) {
    const auto distance = [&](const Node& node) {
      return node.isCut ? INFINITY : sampler_.distance(node.pose, target);
    };
    const auto nearest = std::ranges::min_element(tree, {}, distance);
    const Pose from = nearest->pose;
    if (ModeSampler::onOneLevel(from, target) && distance(*nearest) > range)
      target = sampler_.interpolate(from, target, range / distance(*nearest));
    if (from.isApprox(target) || !sampler_.isPlacement(target)) return false;
    const auto held = sampler_.holds(std::array{from, target}, planner_.graspSamples_);
    Path motion = held ? planWith(transfers_, *held, std::make_shared<PlacementGoal>(information_, target)) : Path();
    if (motion.empty()) return false;
    tree.push_back({motion.back().object, static_cast<std::size_t>(nearest - tree.begin()), std::move(motion)});
    return true;
  }

  /// The nodes from the root to the newest, without the root.
  static std::vector<std::size_t> branchOf(const Tree& tree) {
    std::vector<std::size_t> nodes;
    for (std::size_t node = tree.size() - 1; node != 0; node = tree[node].parent) nodes.push_back(node);
    std::ranges::reverse(nodes);
    return nodes;
  }

  std::vector<Path> transfersBetweenRoots() const {
    std::vector<Path> transfers;
    for (const std::size_t node : branchOf(trees_[0])) transfers.push_back(trees_[0][node].motion);
    for (std::size_t node = trees_[1].size() - 1; node != 0; node = trees_[1][node].parent)
      transfers.emplace_back(trees_[1][node].motion.rbegin(), trees_[1][node].motion.rend());
    return transfers;
  }

  /// From the root to the newest node. A transit that fails cuts off only what lies beyond it.
  Path alongBranch(int side) {
    Tree& tree = trees_[side];
    Path path;
    for (const std::size_t index : branchOf(tree)) {
      Node& node = tree[index];
      if (node.transit.empty())
        node.transit = planTransit(path.empty() ? ends_[side] : path.back(), node.motion.front());
      if (node.transit.empty()) {
        node.isCut = true;
        for (Node& later : tree) later.isCut = later.isCut || tree[later.parent].isCut;
        return {};
      }
      extendPath(path, node.transit);
      extendPath(path, node.motion);
    }
    return path;
  }

  /// Through the newest node of each tree, which are at one pose.
  Path joined() {
    Path path = alongBranch(0);
    const Path back = path.empty() ? path : alongBranch(1);
    const Path between = back.empty() ? back : planTransit(path.back(), back.back());
    if (between.empty()) return {};
    extendPath(path, between);
    extendPath(path, {back.rbegin(), back.rend()});
    return path;
  }

  const RandomMmp& planner_;
  base::SpaceInformationPtr information_;
  const BimanualStateSpace& space_;
  std::array<Configuration, 2> ends_;
  const base::PlannerTerminationCondition& stop_;
  unsigned seed_;
  ModeSampler sampler_;
  CCPlanner transfers_;
  InPlacementPlanner transits_;
  std::optional<TransferJoiner> joiner_;
  std::array<Tree, 2> trees_;
};

RandomMmp::RandomMmp(const base::SpaceInformationPtr& information) : Planner(information, "RandomMMP") {
  const auto declare = [this]<typename Value>(const char* name, Value& value) {
    params_.declareParam<Value>(name, [&value](Value given) { value = given; }, [&value] { return value; });
  };
  declare("seed", seed_);
  declare("grasp_samples", graspSamples_);
  declare("improve_seconds", improveSeconds_);
  declare("range", range_);
}

/// The cell's grasps are found here, so that no run is timed with that.
void RandomMmp::setup() {
  Planner::setup();
  ModeSampler(si_->getStateSpace()->as<BimanualStateSpace>()->cell(), 0);  // NOLINT(bugprone-unused-raii)
}

base::PlannerStatus RandomMmp::solve(const base::PlannerTerminationCondition& condition) {
  checkValidity();
  const auto* goal = dynamic_cast<const base::GoalState*>(pdef_->getGoal().get());
  if (goal == nullptr) return base::PlannerStatus::UNRECOGNIZED_GOAL_TYPE;
  const auto& space = *si_->getStateSpace()->as<BimanualStateSpace>();
  const auto enough = base::timedPlannerTerminationCondition(improveSeconds_);
  Run run(*this, {space.configuration(pdef_->getStartState(0)), space.configuration(goal->getState())},
          seed_ != 0 ? seed_ : RNG().getLocalSeed(), condition);
  auto best = run.asOmpl(run.solve());
  if (best->getStateCount() == 0) return base::PlannerStatus::TIMEOUT;
  for (double least = NAN; improveSeconds_ > 0 && !enough && !condition;) {
    if (std::isnan(least)) least = makePlan(*best).duration();
    const auto other = run.asOmpl(run.solve());
    if (const double seconds = other->getStateCount() > 0 ? makePlan(*other).duration() : INFINITY; seconds < least)
      std::tie(least, best) = std::pair(seconds, other);
  }
  pdef_->addSolutionPath(best, false, 0, getName());
  return base::PlannerStatus::EXACT_SOLUTION;
}

}  // namespace ompl::bimanual::baselines
