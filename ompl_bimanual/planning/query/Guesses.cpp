#include "ompl_bimanual/planning/query/Guesses.h"

#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/planners/FlipHeuristic.h"

namespace ompl::bimanual::detail {
namespace {

/// A guess counts half of the transit at its landing. This is the other half, where a state is there already.
constexpr double kMovesToRegrasp = 1.5;
/// Two transfers with their transits, and what each radian that the object must tilt or move adds.
constexpr double kOnwardMoves = 14;
constexpr double kMovesPerTilt = 3;
constexpr double kMovesPerEffort = 0.6;
constexpr std::size_t kOnwardLandings = 24;
constexpr int kCarriesAtOnce = 4;
constexpr int kGuessesPerExpansion = 12;
/// How much sooner than its estimate an onward guess is looked at, once its landing is known to be reached.
constexpr double kMovesForReached = 5;

}  // namespace

class Guesses::TransferEdge final : public Edge {
 public:
  TransferEdge(Guesses& owner, Guess& guess) : owner_(owner), guess_(guess) {}

  /// The longer a guess, the fewer holds suit it, and the sooner it fails.
  double urgency() const override { return 1 + guess_.seconds; }
  void removeTwins() override {
    guess_.isTaken = true;
    for (const int edge : guess_.edges) owner_.context_.graph.remove(edge);
  }

  void build(Random& random) override {
    const auto after = owner_.context_.graph.stateOf(to);
    const Pose& landing = owner_.poses_[guess_.landing];
    SearchBudget budget = owner_.context_.effort.budget;
    budget.treeIterations *= guess_.searches;
    found_ = guess_.searches == 0 ? guess_.origin->straightTo(landing, after ? &*after : nullptr)
                                  : guess_.origin->searchTo(landing, after ? &*after : nullptr, budget, random);
  }

  void followUp() override { found_.states.empty() ? owner_.fail(guess_) : owner_.arrive(guess_, found_, to); }

 private:
  Guesses& owner_;
  Guess& guess_;
  Origin::Found found_;
};

/// A guess that is built by adding more of them.
class Guesses::OpeningEdge final : public Edge {
 public:
  explicit OpeningEdge(std::function<void()> open) : open_(std::move(open)) {}
  void followUp() override { open_(); }

 private:
  std::function<void()> open_;
};

Guesses::Guesses(SearchContext& context, NewMotions& motions, StoredEdges* stored, const GraspableSet* set,
                 EndHolds& holds, Random random)
    : context_(context),
      motions_(motions),
      stored_(stored),
      set_(set),
      holds_(holds),
      cell_(context.search.cell),
      random_(random) {
  if (context.problem.goalClass) addTransferEnds();
  if (context.effort.guessesFromRest || motions.isHeld[0] || motions.isHeld[1])
    addOpening(motions.start, motions.sink, context.effort.worthGuessing * cell_.robot.shortMoveSeconds(),
               [this] { openEnds(); });
}

void Guesses::addOpening(int from, int to, double seconds, std::function<void()> open) {
  context_.graph.add(from, to, seconds, Edge::Stage::Guess, std::make_unique<OpeningEdge>(std::move(open)));
}

void Guesses::openEnds() {
  const Problem& problem = context_.problem;
  const std::uint32_t seed = random_.seed();
  origins_.resize(2);
  if (context_.effort.worthGuessing > 0) context_.effort.budget = context_.effort.budget.forQuickMotion(1);
  parallelFor(2, [&](int end) { origins_[end] = originAt(end, Random(seed, end)); });
  ends_ = {origins_[0].get(), origins_[1].get()};
  endLandings_[0] = addLanding(problem.start.object, motions_.start);
  if (!problem.goalClass) endLandings_[1] = addLanding(problem.goal.object, motions_.goal);
  guessBetweenEnds();
  addOpening(motions_.start, motions_.sink, kOnwardMoves * cell_.robot.shortMoveSeconds(), [this] { openLandings(); });
}

void Guesses::openLandings() {
  if (!context_.problem.goalClass) addTransferEnds();
  addLandings();
  std::array<std::vector<double>, 2> seconds;
  for (int end = 0; end < 2; ++end) {
    if (ends_[end] == nullptr) continue;
    seconds[end] = ends_[end]->secondsTo(poses_);
    guessFrom(*ends_[end], endVertex(end), end, seconds[end]);
  }
  // The end with fewer ways out has the first choice of landings to go on from.
  const auto deadEnds = [&](int end) { return std::ranges::count(seconds[end], INFINITY); };
  const int harder = deadEnds(1) > deadEnds(0) ? 1 : 0;
  for (const int end : {harder, 1 - harder}) guessOnward(end, seconds[end]);
  context_.graph.aimAt(motions_.sink);
}

std::unique_ptr<Origin> Guesses::originAt(int end, Random random) const {
  const Problem& problem = context_.problem;
  const Effort& effort = context_.effort;
  const Configuration& state = end == 0 ? problem.start : problem.goal;
  if (motions_.isHeld[end] && endVertex(end) != motions_.sink) return Origin::held(context_, state);
  if (!motions_.isHeld[end] && (!effort.guessesFromRest || endVertex(end) == motions_.sink)) return nullptr;
  const int wanted = static_cast<int>(std::ceil(effort.holds * usualHolds(cell_.robot)));
  if (!holds_[end] || holds_[end]->wanted() != wanted)
    holds_[end] = std::make_shared<ReachableHolds>(context_.search, state, wanted);
  auto own = effort.keptHolds < 1
                 ? std::make_shared<ReachableHolds>(holds_[end]->thinned(cell_, effort.keptHolds, random))
                 : holds_[end];
  return motions_.isHeld[end] ? Origin::toBeHeld(context_, std::move(own)) : Origin::atRest(context_, std::move(own));
}

int Guesses::addLanding(const Pose& pose, std::optional<int> vertex) {
  poses_.push_back(pose);
  Landing& landing = landings_.emplace_back();
  if (vertex) landing.vertices.push_back(*vertex);
  if (const auto goal = motions_.goalAt(pose)) landing.vertices.push_back(*goal);
  return static_cast<int>(poses_.size()) - 1;
}

void Guesses::addTransferEnds() {
  if (stored_ == nullptr) return;
  for (const auto& [junction, pose] : stored_->transferEnds()) {
    if (!context_.search.mayLandAt(pose)) continue;
    motions_.share(junction, pose);
    addLanding(pose, junction);
  }
}

void Guesses::addLandings() {
  constexpr std::size_t kNearLandings = 60;
  const Problem& problem = context_.problem;
  const Effort& effort = context_.effort;
  // A certificate may lack the very landings that this query needs.
  const auto offer = [&](const Pose& pose) {
    if (context_.search.mayLandAt(pose)) addLanding(pose);
  };
  const GraspableSet* from =
      effort.budget.scale > 2 && random_.below(2) == 0 && !effort.keepsToRoadmap ? nullptr : set_;
  for (const Pose& pose : sampleLandings(cell_, from, std::nullopt, effort.landings, random_)) offer(pose);
  for (int end = 0; end < 2; ++end) {
    const Pose& own = end == 0 ? problem.start.object : problem.goal.object;
    if (motions_.isHeld[end]) {
      if (const Pose below = cell_.resting.nearestPlacement(own); !isSame(below, own) && cell_.validator.canRest(below))
        offer(below);
    } else if (set_ != nullptr && effort.growsTrees) {
      for (const auto& [component, point, distance] : set_->near(cell_, own, kNearLandings))
        if (const Pose pose = set_->poseOf(cell_, set_->components[component], point); !isSame(pose, own)) offer(pose);
    }
  }
}

void Guesses::guessFrom(const Origin& origin, int source, int side, const std::vector<double>& seconds) {
  const bool isEnd = source == endVertex(side);
  for (int landing = 0; landing < std::ssize(poses_); ++landing) {
    const bool isOtherEnd = landing == endLandings_[1 - side];
    if (landing == endLandings_[side] || !std::isfinite(seconds[landing]) ||
        (isOtherEnd && (isEnd || motions_.isHeld[1 - side])))
      continue;
    add({&origin, source, side, landing, context_.effort.optimism * seconds[landing]});
  }
}

void Guesses::guessOnward(int side, const std::vector<double>& seconds) {
  const Problem& problem = context_.problem;
  if (context_.effort.expansions <= 0 && !motions_.isHeld[side]) return;
  Pose far = side == 0 ? problem.goal.object : problem.start.object;
  std::vector<double> onward(seconds.size());
  std::vector<double> total(seconds.size(), INFINITY);
  for (std::size_t i = 0; i < seconds.size(); ++i) {
    const auto isOnward = [](const Guess* guess) { return guess->origin == nullptr; };
    if (!std::isfinite(seconds[i]) || std::ranges::count(endLandings_, i) > 0 ||
        std::ranges::any_of(landings_[i].guesses, isOnward))
      continue;
    if (side == 0 && problem.goalClass) far = cell_.resting.settle(poses_[i], *problem.goalClass).first;
    onward[i] = cell_.robot.shortMoveSeconds() * (kOnwardMoves + kMovesPerTilt * tiltBetween(poses_[i], far) +
                                                  kMovesPerEffort * effortBetween(cell_, poses_[i], far));
    total[i] = seconds[i] + onward[i];
  }
  for (const std::size_t i : cheapest(total, kOnwardLandings * context_.effort.budget.scale))
    add({nullptr, endVertex(1 - side), 1 - side, static_cast<int>(i), onward[i]});
}

/// One transfer is the quickest plan of all, so it is tried first. An end that is held decides the holds.
void Guesses::guessBetweenEnds() {
  const Problem& problem = context_.problem;
  const std::array held = motions_.isHeld;
  const double seconds = cell_.robot.shortMoveSeconds();
  if (problem.goalClass) return;
  if (held[0] && motions_.goal != motions_.sink && requireChain(cell_, problem.start).contains(problem.goal))
    motions_.proposeTransfer(motions_.start, motions_.goal, seconds);
  if (!held[0] && !held[1] && context_.effort.covers && onOneLevel(problem.start.object, problem.goal.object))
    motions_.proposeCover(motions_.start, motions_.goal, kOnwardMoves * seconds);
  const int side = held[1] && !held[0] ? 1 : 0;
  if (ends_[side] == nullptr) return;
  add({ends_[side], endVertex(side), side, endLandings_[1 - side], seconds});
  for (const Pose& other : problem.otherGoals)
    add({ends_[0], motions_.start, 0, addLanding(other),
         seconds * (1 + effortBetween(cell_, problem.start.object, other))});
  // Where something stands in the way of every straight flip, one long carry beats many short ones.
  if (held[side] || context_.effort.carries == 0 ||
      !straightTransfers(cell_, problem.start.object, problem.goal.object, true).empty())
    return;
  for (; carries_ < kCarriesAtOnce; ++carries_, ++context_.effort.guesses)
    add({ends_[carries_ % 2], endVertex(carries_ % 2), carries_ % 2, endLandings_[1 - carries_ % 2], seconds, 1});
}

void Guesses::add(Guess guess) {
  Guess& kept = guesses_.emplace_back(std::move(guess));
  Landing& landing = landings_[kept.landing];
  if (landing.vertices.empty()) landing.vertices.push_back(context_.graph.addVertex());
  landing.guesses.push_back(&kept);
  // A junction has the roadmap for a way onward.
  for (const int vertex : landing.vertices)
    if (const auto maker = sides_.find(vertex); (kept.origin != nullptr || vertex >= context_.graph.junctions()) &&
                                                (maker == sides_.end() || maker->second != kept.side))
      connect(kept, vertex);
}

void Guesses::connect(Guess& guess, int vertex, double discount) {
  QueryGraph& graph = context_.graph;
  if (guess.origin == nullptr) {
    if (!mayExpand(1 - guess.side)) return;
    addOpening(guess.source, vertex, std::max(0.0, guess.seconds - discount),
               [this, vertex, side = 1 - guess.side] { expand(vertex, side); });
    onward_[1 - guess.side].push_back(graph.graph().edges() - 1);
    return;
  }
  const bool needsWholeTransit = vertex < graph.junctions() || graph.stateOf(vertex);
  guess.edges.push_back(graph.add(
      guess.source, vertex,
      std::max(0.0,
               guess.seconds - discount + (needsWholeTransit ? kMovesToRegrasp * cell_.robot.shortMoveSeconds() : 0)),
      Edge::Stage::Guess, std::make_unique<TransferEdge>(*this, guess)));
}

void Guesses::arrive(const Guess& guess, const Origin::Found& found, int target) {
  QueryGraph& graph = context_.graph;
  const int vertex =
      found.isMotion
          ? graph.edge(motions_.addBuilt(found.states, Pace::along(cell_.robot.paces, found.states), guess.source)).to
          : motions_.proposeTransfer(found.states, guess.source);
  makers_.emplace(vertex, &guess);
  makers_.emplace(motions_.vertexAt(found.states.front()), &guess);
  // A way through junctions is a second best, and leaves the search to go on.
  if (target >= graph.junctions() && (target == motions_.sink || graph.stateOf(target)) &&
      --context_.effort.sketches <= 0 && guess.searches == 0)
    context_.effort.guesses = 0;
  if (std::ranges::count(endLandings_, guess.landing) > 0) return;
  // The way through here must not look slower for having turned out to work.
  const auto first = graph.stateOf(guess.source);
  const double surprise = std::max(0.0, (first ? estimateTransit(cell_.robot, *first, found.states.front()) : 0) +
                                            Pace::along(cell_.robot.paces, found.states) +
                                            kMovesToRegrasp * cell_.robot.shortMoveSeconds() - guess.seconds);
  Landing& landing = landings_[guess.landing];
  landing.vertices.push_back(vertex);
  sides_.emplace(vertex, guess.side);
  for (Guess* other : landing.guesses)
    if (!other->isTaken && other->side != guess.side)
      connect(*other, vertex,
              surprise + (other->origin == nullptr ? kMovesForReached * cell_.robot.shortMoveSeconds() : 0));
}

void Guesses::fail(const Guess& guess) {
  constexpr int kBetweenTrees = 5;
  constexpr int kLongestSearch = 8;
  Effort& effort = context_.effort;
  const bool isFromHeldEnd =
      (guess.source == motions_.start && motions_.isHeld[0]) || (guess.source == motions_.goal && motions_.isHeld[1]);
  const bool isLongCarry = guess.searches > 0 && std::ranges::count(endLandings_, guess.landing) > 0;
  if (isLongCarry && carries_ > 0 && carries_ < effort.carries) {
    ++effort.guesses;
    add({guess.origin, guess.source, guess.side, guess.landing, guess.seconds,
         std::min(kLongestSearch, 1 + carries_++)});
  } else if (guess.searches == 0 && (effort.growsTrees || isFromHeldEnd) && failures_++ % kBetweenTrees == 0) {
    add({guess.origin, guess.source, guess.side, guess.landing, guess.seconds + cell_.robot.shortMoveSeconds(), 1});
  }
}

void Guesses::guessAgain(int vertex) {
  constexpr int kMostRetries = 2;
  const auto maker = makers_.extract(vertex);
  if (!maker || maker.mapped()->retries == kMostRetries) return;
  const Guess& guess = *maker.mapped();
  std::erase_if(makers_, [&](const auto& entry) { return entry.second == &guess; });
  add({guess.origin, guess.source, guess.side, guess.landing, guess.seconds, guess.searches, guess.retries + 1});
}

bool Guesses::attaches(int side) const {
  return stored_ != nullptr && (context_.effort.keepsToRoadmap || context_.effort.growsTrees || motions_.isHeld[side]);
}

void Guesses::expand(int vertex, int side) {
  const auto state = context_.graph.stateOf(vertex);
  if (!state) return;
  if (attaches(side)) stored_->attach(vertex);
  if (!context_.effort.keepsToRoadmap && context_.effort.expansions-- > 0) {
    const Origin& origin = *origins_.emplace_back(
        Origin::atRest(context_, std::make_shared<ReachableHolds>(context_.search, *state, usualHolds(cell_.robot))));
    std::vector<double> seconds = origin.secondsTo(poses_);
    for (std::size_t i = 0; i < poses_.size(); ++i)
      if (isSame(poses_[i], state->object)) seconds[i] = INFINITY;
    guessFrom(origin, vertex, side, seconds);
    guessOnward(side, seconds);
    context_.effort.guesses += kGuessesPerExpansion;
  }
  for (int each = 0; each < 2; ++each)
    for (const int edge : mayExpand(each) ? std::vector<int>() : std::exchange(onward_[each], {}))
      context_.graph.remove(edge);
  context_.graph.aimAt(motions_.sink);
}

}  // namespace ompl::bimanual::detail
