#include "ompl_bimanual/planning/query/Guesses.h"

#include "ompl_bimanual/planning/planners/FlipHeuristic.h"

namespace ompl::bimanual::detail {
namespace {

// Estimates are in short moves: see Pace::shortMoveSeconds().

/// A guess counts half of the transit at its landing. This is the other half, where a state is there already.
constexpr double kMovesToRegrasp = 1.5;
/// Two transfers with their transits, and what each radian that the object must tilt or move adds.
constexpr double kOnwardMoves = 14;
constexpr double kMovesPerTilt = 3;
constexpr double kMovesPerDistance = 0.6;
/// How much sooner than its estimate an onward guess is looked at, once its landing is known to be reached.
constexpr double kMovesForReached = 5;

constexpr std::size_t kOnwardLandings = 24;
constexpr int kCarriesAtOnce = 4;
constexpr int kGuessesPerExpansion = 12;

}  // namespace

class Guesses::GuessEdge final : public Edge {
 public:
  GuessEdge(Guesses& owner, Guess& guess) : owner_(owner), guess_(guess) {}

  /// The longer a guess, the fewer holds suit it.
  double risk() const override { return guess_.seconds; }

  void removeDuplicates() override {
    guess_.isTaken = true;
    for (const int edge : guess_.edges) owner_.graph_.remove(edge);
  }

  void build(Random& random) override {
    const auto after = owner_.graph_.stateOf(to);
    const Pose& landing = owner_.poses_[guess_.landing];
    SearchBudget budget = owner_.settings_.budget;
    budget.treeIterations *= guess_.searches;
    found_ = std::make_unique<Origin::Found>(
        guess_.searches == 0 ? guess_.origin->straightTo(landing, after ? &*after : nullptr)
                             : guess_.origin->searchTo(landing, after ? &*after : nullptr, budget, random));
  }

  void followUp() override {
    const auto failure = found_->transfer ? std::nullopt : std::optional(found_->failure);
    if (from == owner_.motions_.ends[guess_.side]) owner_.ends_[guess_.side]->noteTransfer(failure);
    if (guess_.landing == owner_.endLandings_[1 - guess_.side]) owner_.ends_[1 - guess_.side]->noteTransfer(failure);
    found_->transfer ? owner_.arrive(guess_, *found_->transfer, to) : owner_.fail(guess_);
  }

 private:
  Guesses& owner_;
  Guess& guess_;
  std::unique_ptr<Origin::Found> found_;  // large, and few edges are ever built
};

class Guesses::ExpansionEdge final : public Edge {
 public:
  explicit ExpansionEdge(std::function<void()> expand) : expand_(std::move(expand)) {}

  void followUp() override { expand_(); }

 private:
  std::function<void()> expand_;
};

Guesses::Guesses(const SearchContext& context, QueryGraph& graph, LazySearch& lazy, NewMotions& motions,
                 StoredEdges* stored, const GraspableSet* set, Random random)
    : context_(context),
      settings_(context.settings),
      ends_(context.ends),
      cell_(context.search.cell),
      graph_(graph),
      lazy_(lazy),
      motions_(motions),
      stored_(stored),
      set_(set),
      random_(random),
      expansionsLeft_(settings_.expansions),
      waysLeft_(settings_.ways) {
  // A class is reached through the roadmap only where a stored transfer lands in it.
  if (!ends_[1]->pose()) addTransferEnds();
  addExpansion(motions.ends[0], motions.sink, 0, [this] { expandEnds(); });
}

int Guesses::addExpansion(int from, int to, double seconds, std::function<void()> expand) {
  return graph_.add(from, to, seconds, Edge::Stage::Expansion, std::make_unique<ExpansionEdge>(std::move(expand)));
}

void Guesses::expandEnds() {
  parallelFor(2, [&](int end) { atEnds_[end] = ends_[end]->origin(context_); });
  if (!atEnds_[0] && !atEnds_[1]) return;
  for (int end = 0; end < 2; ++end)
    if (const auto pose = ends_[end]->pose()) endLandings_[end] = addLanding(*pose, motions_.ends[end]);
  if (ends_[1]->pose()) guessBetweenEnds();
  addExpansion(motions_.ends[0], motions_.sink, movesInSeconds(kOnwardMoves), [this] { expandLandings(); });
}

void Guesses::expandLandings() {
  if (ends_[1]->pose()) addTransferEnds();
  // A certificate may lack the very landings that this query needs.
  const bool leavesGrid = settings_.budget.scale > 2 && random_.below(2) == 0 && !settings_.keepsToRoadmap;
  std::vector<Pose> poses =
      sampleLandings(cell_, leavesGrid ? nullptr : set_, std::nullopt, settings_.landings, random_);
  for (const auto& end : ends_)
    for (const Pose& pose : end->landingsNear(settings_.isThorough ? set_ : nullptr))
      if (!isSame(pose, end->nearestTo(pose))) poses.push_back(pose);
  for (const Pose& pose : poses)
    if (context_.search.mayLandAt(pose)) addLanding(pose);

  std::array<std::vector<double>, 2> seconds;
  for (int end = 0; end < 2; ++end) {
    if (!atEnds_[end]) continue;
    seconds[end] = atEnds_[end]->secondsTo(poses_);
    guessFrom(*atEnds_[end], motions_.ends[end], end, seconds[end]);
  }
  // The end with fewer ways out has the first choice of landings to go on from.
  const auto deadEnds = [&](int end) { return std::ranges::count(seconds[end], INFINITY); };
  const int harder = deadEnds(1) > deadEnds(0) ? 1 : 0;
  for (const int end : {harder, 1 - harder}) guessOnward(end, seconds[end]);
  graph_.aimAt(motions_.sink);
}

void Guesses::expandAt(int vertex, int side) {
  const auto own = graph_.vertex(vertex);
  if (!own) return;
  if (attaches(side)) stored_->attach(vertex);
  if (!settings_.keepsToRoadmap && expansionsLeft_-- > 0) {
    const Origin& origin = *atLandings_.emplace_back(
        Origin::atRest(context_, std::make_shared<ReachableHolds>(context_.search, own->state, usualHolds(cell_.robot),
                                                                  own->mode.holdsAt(context_.search, own->state))));
    std::vector<double> seconds = origin.secondsTo(poses_);
    for (std::size_t i = 0; i < poses_.size(); ++i)
      if (isSame(poses_[i], own->state.object)) seconds[i] = INFINITY;
    guessFrom(origin, vertex, side, seconds);
    guessOnward(side, seconds);
    lazy_.allowGuesses(kGuessesPerExpansion);
  }
  for (int each = 0; each < 2; ++each)
    for (const int edge : mayExpand(each) ? std::vector<int>() : std::exchange(onward_[each], {})) graph_.remove(edge);
  graph_.aimAt(motions_.sink);
}

bool Guesses::attaches(int side) const {
  return stored_ != nullptr && (settings_.keepsToRoadmap || settings_.isThorough || !ends_[side]->rests());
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

/// One transfer is the quickest plan of all, so it is tried first. An end that is held decides the holds.
void Guesses::guessBetweenEnds() {
  const auto [start, goal] = motions_.ends;
  const Pose from = poses_[endLandings_[0]];
  const Pose to = poses_[endLandings_[1]];
  const double seconds = movesInSeconds(1);
  const auto chain = ClosedChain::of(cell_, graph_.vertex(start).value().mode);
  if (const auto last = graph_.stateOf(goal); chain && last && chain->contains(*last))
    motions_.proposeTransfer(start, goal, seconds);
  const bool bothRest = ends_[0]->rests() && ends_[1]->rests();
  if (bothRest && settings_.isThorough && onOneLevel(from, to))
    motions_.proposeCover(start, goal, movesInSeconds(kOnwardMoves));
  const int side = ends_[0]->rests() && !bothRest ? 1 : 0;
  add({atEnds_[side].get(), motions_.ends[side], side, endLandings_[1 - side], seconds});
  for (const Pose& other : ends_[1]->otherPoses())
    add({atEnds_[0].get(), start, 0, addLanding(other), seconds * (1 + objectDistance(cell_, from, other))});
  // Where something stands in the way of every straight flip, one long carry beats many short ones.
  if (!bothRest || settings_.carries == 0 || !straightTransfers(cell_, from, to, true).empty()) return;
  for (; carries_ < kCarriesAtOnce; ++carries_) {
    const int end = carries_ % 2;
    add({atEnds_[end].get(), motions_.ends[end], end, endLandings_[1 - end], seconds, 1});
  }
  lazy_.allowGuesses(kCarriesAtOnce);
}

void Guesses::guessFrom(const Origin& origin, int source, int side, const std::vector<double>& seconds) {
  // The transfer between the two ends has had its guess, and an end that is held is left on its own holds.
  const bool mayEnd = source != motions_.ends[side] && ends_[1 - side]->rests();
  for (int landing = 0; landing < std::ssize(poses_); ++landing)
    if (std::isfinite(seconds[landing]) && (!isAtEnd(landing) || (mayEnd && landing == endLandings_[1 - side])))
      add({&origin, source, side, landing, settings_.optimism * seconds[landing]});
}

void Guesses::guessOnward(int side, const std::vector<double>& seconds) {
  if (expansionsLeft_ <= 0 && ends_[side]->rests()) return;
  std::vector<double> onward(seconds.size());
  std::vector<double> total(seconds.size(), INFINITY);
  for (int i = 0; i < std::ssize(seconds); ++i) {
    const auto isOnward = [](const Guess* guess) { return guess->origin == nullptr; };
    if (!std::isfinite(seconds[i]) || isAtEnd(i) || std::ranges::any_of(landings_[i].guesses, isOnward)) continue;
    const Pose far = ends_[1 - side]->nearestTo(poses_[i]);
    onward[i] = movesInSeconds(kOnwardMoves + kMovesPerTilt * tiltBetween(poses_[i], far) +
                               kMovesPerDistance * objectDistance(cell_, poses_[i], far));
    total[i] = seconds[i] + onward[i];
  }
  for (const std::size_t i : cheapest(total, kOnwardLandings * settings_.budget.scale))
    add({nullptr, motions_.ends[1 - side], 1 - side, static_cast<int>(i), onward[i]});
}

void Guesses::add(Guess guess) {
  Guess& kept = guesses_.emplace_back(std::move(guess));
  Landing& landing = landings_[kept.landing];
  if (landing.vertices.empty()) landing.vertices.push_back(graph_.addVertex());
  landing.guesses.push_back(&kept);
  // A junction has the roadmap for a way onward.
  for (const int vertex : landing.vertices)
    if (const auto maker = sides_.find(vertex); (kept.origin != nullptr || vertex >= graph_.junctions()) &&
                                                (maker == sides_.end() || maker->second != kept.side))
      connect(kept, vertex);
}

void Guesses::connect(Guess& guess, int vertex, double discount) {
  if (guess.origin != nullptr) {
    const bool needsWholeTransit = vertex < graph_.junctions() || graph_.stateOf(vertex);
    const double seconds = guess.seconds - discount + movesInSeconds(needsWholeTransit ? kMovesToRegrasp : 0);
    guess.edges.push_back(graph_.add(guess.source, vertex, std::max(0.0, seconds), Edge::Stage::Guess,
                                     std::make_unique<GuessEdge>(*this, guess)));
  } else if (const int side = 1 - guess.side; mayExpand(side)) {
    onward_[side].push_back(addExpansion(guess.source, vertex, std::max(0.0, guess.seconds - discount),
                                         [this, vertex, side] { expandAt(vertex, side); }));
  }
}

void Guesses::arrive(const Guess& guess, const Motion& transfer, int target) {
  const double seconds = Pace::along(cell_.robot.paces, transfer.path);
  const int vertex = guess.searches == 0 ? motions_.proposeTransfer(transfer, guess.source)
                                         : graph_.edge(motions_.addBuilt(transfer, seconds, guess.source)).to;
  // Guessing ends once it has completed enough ways. One through junctions is a second best, and does not count.
  if (target >= graph_.junctions() && (target == motions_.sink || graph_.stateOf(target)) && --waysLeft_ <= 0 &&
      guess.searches == 0)
    lazy_.stopGuessing();
  if (isAtEnd(guess.landing)) return;

  Landing& landing = landings_[guess.landing];
  landing.vertices.push_back(vertex);
  sides_.emplace(vertex, guess.side);
  for (Guess* other : landing.guesses)
    if (!other->isTaken && other->side != guess.side)
      connect(*other, vertex, movesInSeconds(other->origin == nullptr ? kMovesForReached : 0));
}

void Guesses::fail(const Guess& guess) {
  constexpr int kBetweenTrees = 5;
  constexpr int kLongestSearch = 8;
  const bool isFromHeldEnd = guess.source == motions_.ends[guess.side] && !ends_[guess.side]->rests();
  if (guess.searches > 0 && isAtEnd(guess.landing) && carries_ > 0 && carries_ < settings_.carries) {
    lazy_.allowGuesses(1);
    add({guess.origin, guess.source, guess.side, guess.landing, guess.seconds,
         std::min(kLongestSearch, 1 + carries_++)});
  } else if (guess.searches == 0 && (settings_.isThorough || isFromHeldEnd) && failures_++ % kBetweenTrees == 0) {
    add({guess.origin, guess.source, guess.side, guess.landing, guess.seconds + movesInSeconds(1), 1});
  }
}

}  // namespace ompl::bimanual::detail
