#include "ompl_bimanual/planners/CCPlanner.h"

#include <numeric>

#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/holds/HoldsAtPose.h"
#include "ompl_bimanual/planning/planners/FlipHeuristic.h"
#include "ompl_bimanual/planning/planners/Regrasp.h"
#include "ompl_bimanual/planning/spaces/Validators.h"
#include "ompl_bimanual/planning/verdicts/Outcome.h"
#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"
#include "ompl_bimanual/trajectory/optimiser/TransferOptimiser.h"

namespace ompl::bimanual {

using namespace detail;

/// The trees are lazy. Most edges never lie on a way between the roots, so an edge is first checked only at its few
/// tracked states, and made dense and checked throughout once such a way needs it.
struct CCPlanner::Trees {
  enum class Edge : std::uint8_t { Tracked, Realised, Cut };

  struct Vertex {
    Configuration state;
    int parent = -1;
    Waypoints motion{};  ///< From the parent.
    Edge edge = Edge::Realised;
  };
  using Tree = std::vector<Vertex>;

  /// Realises the edges from the root to a vertex. If one fails, all that lies beyond it is cut off.
  static bool realiseTo(Tree& tree, int vertex, const ClosedChain& chain, TransferValidator& judge) {
    Vertex& end = tree[vertex];
    if (end.edge != Edge::Tracked) return end.edge == Edge::Realised;
    if (!realiseTo(tree, end.parent, chain, judge)) return false;
    auto motion = chain.realise(end.motion, judge);
    end.edge = motion ? Edge::Realised : Edge::Cut;
    if (motion) end.motion = std::move(*motion);
    for (Vertex& later : std::span(tree).subspan(vertex))
      if (later.parent >= 0 && tree[later.parent].edge == Edge::Cut) later.edge = Edge::Cut;
    return motion.has_value();
  }

  static Waypoints pathTo(const Tree& tree, int vertex) {
    Waypoints path{tree[vertex].state};
    for (; tree[vertex].parent >= 0; vertex = tree[vertex].parent) append(path, reversed(tree[vertex].motion));
    return reversed(path);
  }

  std::array<Tree, 2> sides;  ///< From the start, and from the goals.
};

class CCPlanner::Run {
 public:
  Run(const CCPlanner& planner, Problem& problem, const ClosedChainStateSpace& space, Trees& trees)
      : planner_(planner),
        problem_(problem),
        cell_(problem.cell),
        space_(space),
        chain_(space.chain().in(cell_)),
        judge_(chain_.validator()),
        trees_(trees.sides) {
    if (trees_[0].empty()) trees_[0].push_back({problem.start});
  }

  bool isFeasible(const Configuration& state) const {
    return space_.isFeasible(state) && cell_.validator.hooksAllow(state);
  }

  std::optional<Waypoints> solve() {
    constexpr unsigned kSamplesPerGoal = 8;
    const unsigned most = planner_.maxIterations_;
    constexpr unsigned kIterationsPerTurn = 40;
    const unsigned last =
        problem_.takesTurns ? problem_.memory.done + kIterationsPerTurn : std::numeric_limits<unsigned>::max();
    while (problem_.memory.done < last && (most == 0 || problem_.memory.doneNow < most) && !problem_.stop()) {
      const unsigned iteration = problem_.memory.done++;
      ++problem_.memory.doneNow;
      if (trees_[1].empty() || (problem_.goalClass && iteration % kSamplesPerGoal == 0)) {
        const Pose goal = problem_.goalClass ? sampleGoal(iteration) : problem_.goal.object;
        if (auto flip = flipTo(goal)) return flip;
        if (problem_.goalIsState)
          trees_[1].push_back({problem_.goal});
        else
          for (int stance = 0; stance < cell_.stances.count(); ++stance) addGoals(goal, stance);
        if (trees_[1].empty() && !problem_.goalClass) return std::nullopt;
      }
      const int side = static_cast<int>(iteration % 2);
      if (trees_[1].empty() ||
          !extend(trees_[side], cell_.rules.levelled(sampleFor(side, iteration), cell_.object.load.com)))
        continue;
      if (auto path = connect(side)) {
        shortcut(*path);
        return path;
      }
    }
    return std::nullopt;
  }

  std::optional<Waypoints> flipTo(const Pose& goal) {
    const Configuration& start = problem_.start;
    const Configuration* aim = problem_.goalIsState ? &problem_.goal : nullptr;
    const std::array rests{cell_.resting.isStable(start.object), cell_.resting.isStable(goal)};
    if (!rests[0] || !rests[1])
      if (auto straight = realise(track(start, goal, aim)); straight || rests[0] == rests[1]) return straight;
    for (const ObjectPath& path : straightTransfers(cell_, start.object, goal, true))
      if (auto motion = chain_.follow(start, path, aim, problem_.stop))
        return planner_.bendIterations_ == 0 ? motion
                                             : quickerTransfer(chain_, *motion, Optimisation::Thorough, problem_.stop);
    return std::nullopt;
  }

 private:
  /// The object is checked alone first, which needs no inverse kinematics.
  std::optional<Waypoints> track(const Configuration& from, const Pose& to, const Configuration* aim = nullptr) const {
    const ObjectPath path = straightPath(cell_, from.object, to);
    Waypoints alone(path.size() - 1, from);
    for (std::size_t i = 1; i < path.size(); ++i) alone[i - 1].object = path[i];
    return cell_.validator.statesAreValid(alone, Scope::onlyObject()) ? chain_.track(from, path, aim) : std::nullopt;
  }

  std::optional<Waypoints> realise(const std::optional<Waypoints>& states) {
    return states && chain_.statesAreValid(*states) ? chain_.realise(*states, judge_) : std::nullopt;
  }

  Pose sampleGoal(unsigned iteration) {
    const double spread = std::min(1.0, iteration / 50.0);
    const Level level{problem_.goalClass.value_or(0),
                      cell_.resting.tops()[problem_.memory.random.below(cell_.resting.tops().size())]};
    return cell_.resting.poseAt(
        level, landingOfFlip(cell_, problem_.start.object, level.placementClass, spread, problem_.memory.random));
  }

  /// The goal on the start's branches, with each turn of the joints that have more than one.
  void addGoals(const Pose& pose, int stance) {
    Configuration goal = problem_.start;
    goal.object = pose;
    setShared(goal, cell_.stances.at(stance, pose));
    if ((problem_.goalClass && !cell_.resting.isStable(pose)) || !chain_.project(goal)) return;
    Waypoints goals{goal};
    for (int a = 0; a < 2; ++a) {
      for (int j = cell_.robot.sharedJoints(); j < cell_.arm(a).size(); ++j) {
        const Joint& joint = cell_.arm(a).joints[j];
        const double value = goal.arms[a][j];
        const double other = value + std::copysign(kTurn, problem_.start.arms[a][j] - value);
        const bool fits = value >= joint.lower && value <= joint.upper;
        if (joint.slides || other < joint.lower || other > joint.upper ||
            (fits && std::abs(value - problem_.start.arms[a][j]) < kPi / 2))
          continue;
        for (std::size_t i = 0, count = goals.size(); i < count; ++i) {
          goals.push_back(goals[i]);
          goals.back().arms[a][j] = other;
        }
      }
    }
    for (const Configuration& state : goals)
      if (isFeasible(state)) trees_[1].push_back({state});
  }

  /// Uniform on SO(3) and in a box. Every fourth sample of a tree lies near the way between the ends, and its first
  /// lies straight above its root, since a resting object has little room for anything else.
  Pose sampleFor(int side, unsigned iteration) {
    Random& random = problem_.memory.random;
    const Vector3& com = cell_.object.load.com;
    const Pose& root = trees_[side][0].state.object;
    if (const ObjectPath way = wayOut(cell_, root); way.size() > 1 && iteration < 2) return way.back();
    if (iteration < 2) return shifted(root, {0, 0, 0.15 * cell_.robot.reach()});
    const auto noise = [&] { return Vector3(Vector3::NullaryExpr([&] { return random.uniform(-1, 1); })); };
    if (iteration % 8 < 6) {
      if (const auto& sample = cell_.validator.hooks().sample) return sample().object;
      const Eigen::AlignedBox3d box = cell_.workspace();
      const Matrix3 rotation = randomRotation(random);
      return poseOf(rotation, box.center() + box.sizes().cwiseProduct(noise()) / 2 - rotation * com);
    }
    const Pose between = interpolate(root, trees_[1 - side][0].state.object, random.uniform(), com);
    const Vector3 turn = random.uniform() * Vector3::Ones().cwiseProduct(noise());
    const Matrix3 rotation = rotationAbout(turn.normalized(), turn.norm()) * between.linear();
    return poseOf(rotation, apply(between, com) + 0.4 * cell_.robot.reach() * (noise() + 0.5 * Vector3::UnitZ()) -
                                rotation * com);
  }

  /// A scan serves both metrics, and at the size of these trees it measures faster than OMPL's structures.
  template <typename Distance>
  std::vector<int> nearest(const Trees::Tree& tree, Distance distance) const {
    std::vector<std::pair<double, int>> ranked;
    ranked.reserve(tree.size());
    for (int i = 0; i < std::ssize(tree); ++i)
      if (tree[i].edge != Trees::Edge::Cut) ranked.emplace_back(distance(tree[i].state), i);
    const auto count = std::min<std::ptrdiff_t>(std::max(1U, planner_.neighbors_), std::ssize(ranked));
    std::ranges::partial_sort(ranked, ranked.begin() + count);
    std::vector<int> vertices(count);
    std::transform(ranked.begin(), ranked.begin() + count, vertices.begin(),
                   [](const auto& entry) { return entry.second; });
    return vertices;
  }

  bool extend(Trees::Tree& tree, const Pose& target) {
    const auto distance = [&](const Configuration& state) { return objectDistance(cell_, state.object, target); };
    for (const int vertex : nearest(tree, distance)) {
      const Configuration& from = tree[vertex].state;
      const Pose step =
          interpolate(from.object, target, std::min(1.0, planner_.range_ / distance(from)), cell_.object.load.com);
      if (auto states = track(from, step); states && chain_.statesAreValid(*states) && judge_.isValid(states->back())) {
        const Configuration reached = states->back();
        tree.push_back({reached, vertex, std::move(*states), Trees::Edge::Tracked});
        return true;
      }
    }
    return false;
  }

  /// From the newest vertex of one tree to the other tree.
  std::optional<Waypoints> connect(int side) {
    Trees::Tree& own = trees_[side];
    Trees::Tree& other = trees_[1 - side];
    const int newest = static_cast<int>(own.size()) - 1;
    const Configuration& from = own.back().state;
    for (const int vertex : nearest(other, [&](const Configuration& state) { return jointTravel(from, state); })) {
      const Configuration& to = other[vertex].state;
      const bool anyJoints = side == 0 && other[vertex].parent < 0 && !problem_.goalIsState;
      const auto bridge = realise(anyJoints ? chain_.trackWithShared(from, straightPath(cell_, from.object, to.object),
                                                                     to.arms[0].head(cell_.robot.sharedJoints()))
                                            : track(from, to.object, &to));
      if (!bridge || !Trees::realiseTo(other, vertex, chain_, judge_)) continue;
      if (!Trees::realiseTo(own, newest, chain_, judge_)) break;
      Waypoints path = Trees::pathTo(own, newest);
      append(path, *bridge);
      append(path, reversed(Trees::pathTo(other, vertex)));
      return side == 0 ? path : reversed(path);
    }
    return std::nullopt;
  }

  void shortcut(Waypoints& path) {
    constexpr double kLeastGain = 0.15;
    for (unsigned iteration = 0; iteration < planner_.shortcutIterations_ && !problem_.stop(); ++iteration) {
      const auto draw = [&] {
        return path.begin() + static_cast<std::ptrdiff_t>(problem_.memory.random.below(path.size()));
      };
      const auto [first, last] = std::minmax({draw(), draw()});
      double travel = -kLeastGain;
      for (auto at = first; at < last; ++at) travel += jointTravel(at[0], at[1]);
      if (jointTravel(*first, *last) > 0.95 * travel) continue;
      const auto states = chain_.track(*first, last->object, &*last);
      if (!states || jointTravel(*states) > travel) continue;
      if (const auto motion = realise(states)) path.insert(path.erase(first, last + 1), motion->begin(), motion->end());
    }
  }

  const CCPlanner& planner_;
  Problem& problem_;
  const CellModel& cell_;
  const ClosedChainStateSpace& space_;
  const ClosedChain chain_;
  TransferValidator judge_;
  std::array<Trees::Tree, 2>& trees_;
};

namespace {

std::optional<Waypoints> withRegrasps(Problem& problem) {
  const CellModel& cell = problem.cell;
  const GraspSet none;
  const GraspSet* grasps = problem.goalIsState ? &none : problem.grasps();
  if (grasps == nullptr || problem.goalClass) return std::nullopt;
  const Search search = problem.searchOn(*grasps);
  Configuration goal = problem.goal;
  if (!problem.goalIsState) {
    const auto holds = holdsOf(search, problem.start);
    if (!holds) return std::nullopt;
    HoldsAtPose here(search, problem.start.object, HoldList{problem.start.object, {{{(*holds)[0]}, {(*holds)[1]}}}});
    const auto ends = regraspEnds(here, goal.object, {.before = &problem.start, .pool = queryPool(cell.robot)});
    if (!ends) return std::nullopt;
    goal = (*ends)[1];
  }
  return planRegrasp(search, problem.start, goal, {}, problem.memory.random);
}

}  // namespace

CCPlanner::CCPlanner(const base::SpaceInformationPtr& information) : PlannerBase(information, "CCPlanner") {
  declareParam<double>("range", this, &CCPlanner::setRange, &CCPlanner::getRange, "0.05:0.05:3.");
  declareParam<unsigned>("neighbors", this, &CCPlanner::setNeighbors, &CCPlanner::getNeighbors, "1:1:20");
  declareParam<unsigned>("shortcut_iterations", this, &CCPlanner::setShortcutIterations,
                         &CCPlanner::getShortcutIterations, "0:10:1000");
  declareParam<unsigned>("bend_iterations", this, &CCPlanner::setBendIterations, &CCPlanner::getBendIterations,
                         "0:10:1000");
  declareParam<unsigned>("max_iterations", this, &CCPlanner::setMaxIterations, &CCPlanner::getMaxIterations,
                         "0:100:100000");
}

CCPlanner::~CCPlanner() = default;

Outcome CCPlanner::plan(Problem& problem) {
  const bool resumes = problem.memory.kept.has_value();
  if (!resumes) problem.memory.kept = std::make_shared<Trees>();
  trees_ = std::any_cast<std::shared_ptr<Trees>>(problem.memory.kept);
  if (!(range_ > 0)) return Outcome::undecided(Outcome::Status::ABORT, "`range` must be positive");
  const auto space = chainSpaceAt(si_->getStateSpace(), problem.sharedCell, problem.start);
  if (!space)
    return Outcome::undecided(Outcome::Status::INVALID_START, "the grippers do not both hold the object at the start");
  Run run(*this, problem, *space, *trees_);
  if (!run.isFeasible(problem.start))
    return Outcome::undecided(Outcome::Status::INVALID_START, "the start is not feasible");
  // A closed chain's space has no states with an open gripper.
  const bool mayRegrasp =
      problem.cell.scene.settings.oneArmRegrasp && dynamic_cast<const ClosedChainStateSpace*>(&space_) == nullptr;
  const bool needsOtherHolds = problem.goalIsState && !space->chain().contains(problem.goal);
  if (mayRegrasp && !resumes && (needsOtherHolds || (!problem.goalClass && !run.flipTo(problem.goal.object))))
    if (auto path = withRegrasps(problem)) return Outcome::solved(std::move(*path));
  if (problem.goalIsState && !run.isFeasible(problem.goal))
    return Outcome::undecided(Outcome::Status::INVALID_GOAL, "the goal is not feasible on the start's grasp");
  const bool inClass = problem.cell.resting.isInClass(problem.start.object, problem.goalClass) &&
                       problem.cell.resting.isStable(problem.start.object);
  const bool atGoal =
      problem.goalIsState ? isSame(problem.start, problem.goal) : isSame(problem.start.object, problem.goal.object);
  if (problem.goalClass ? inClass : atGoal) return Outcome::solved({problem.start});
  if (auto path = run.solve()) {
    if (!resumes || problem.cell.validator.hooksAllow(*path)) return Outcome::solved(std::move(*path));
    // The trees were grown under another validity checker.
    problem.memory.kept.reset();
    problem.memory.done = 0;
    return Outcome::paused();
  }
  if (trees_->sides[1].empty() && !problem.goalClass && !problem.stop())
    return Outcome::undecided(Outcome::Status::INVALID_GOAL,
                              "the start's grasp and branches cannot hold the object at the goal");
  if (!problem.stop() && (maxIterations_ == 0 || problem.memory.doneNow < maxIterations_)) return Outcome::paused();
  return Outcome::gaveUp(problem, "the trees did not meet within `max_iterations`");
}

void CCPlanner::clearQuery() {
  PlannerBase::clearQuery();
  trees_.reset();
}

std::vector<std::array<Configuration, 2>> CCPlanner::treeEdges() const {
  std::vector<std::array<Configuration, 2>> edges;
  for (int side = 0; side < 2 && trees_; ++side)
    for (const Trees::Vertex& vertex : trees_->sides[side])
      if (vertex.parent >= 0 && vertex.edge != Trees::Edge::Cut)
        edges.push_back({trees_->sides[side][vertex.parent].state, vertex.state});
  return edges;
}

void CCPlanner::getPlannerData(base::PlannerData& data) const {
  if (!trees_ || trees_->sides[1].empty()) {
    PlannerBase::getPlannerData(data);
    return;
  }
  Planner::getPlannerData(data);  // NOLINT(bugprone-parent-virtual-call): the trees take the solution's place
  for (int side = 0; side < 2; ++side) {
    std::vector<base::PlannerDataVertex> vertices;
    for (const Trees::Vertex& vertex : trees_->sides[side]) {
      const base::PlannerDataVertex& added = vertices.emplace_back(keep(vertex.state), side + 1);
      if (vertex.edge == Trees::Edge::Cut) continue;
      if (vertex.parent >= 0)
        data.addEdge(vertices[vertex.parent], added);
      else if (side == 0)
        data.addStartVertex(added);
      else
        data.addGoalVertex(added);
    }
  }
}

}  // namespace ompl::bimanual
