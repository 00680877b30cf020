#include "ompl_bimanual/planning/query/LazySearch.h"

#include "ompl_bimanual/planning/query/Refine.h"

namespace ompl::bimanual::detail {
namespace {

using Stage = Edge::Stage;

bool movesObject(const Configuration& from, const Configuration& to) { return !isSame(from.object, to.object); }

}  // namespace

LazySearch::LazySearch(const Problem& problem, Search& search, const LocalPlanners& planners,
                       const Objective& objective, const Knowledge& known, const Effort& effort, EndHolds& holds,
                       Random random)
    : context_{problem, search, planners, objective, effort, {problem.cell, known.roadmap}},
      graph_(context_.graph),
      effort_(context_.effort),
      random_(random),
      motions_(context_),
      stored_(known.roadmap != nullptr ? std::make_unique<StoredEdges>(context_, motions_, *known.roadmap) : nullptr),
      guesses_(context_, motions_, stored_.get(), known.graspable, holds, Random(random_.seed())) {
  if (stored_ && !motions_.isHeld[0]) stored_->attach(motions_.start);
  if (stored_ && !motions_.isHeld[1] && motions_.goal != motions_.sink) stored_->attach(motions_.goal);
  for (const Pose& pose : problem.otherGoals)
    if (const auto goal = motions_.goalAt(pose); goal && stored_) stored_->attach(*goal);
  graph_.aimAt(motions_.sink);
}

std::optional<Waypoints> LazySearch::findFirst() {
  // What is known to work is preferred to a new edge that is only a little better.
  constexpr double kTrust = 0.5;
  for (int failures = 0; failures < effort_.failures; ++failures) {
    const auto way = nextWay();
    if (!way) break;
    if (buildMotions(*way)) {
      Waypoints path{context_.problem.start};
      for (const int arc : *way) append(path, motionOf(arc));
      return path;
    }
    for (const int arc : *way)
      if (graph_.stageOf(arc / 2) == Stage::Built) graph_.setSeconds(arc / 2, kTrust * graph_.secondsOf(arc / 2));
  }
  return std::nullopt;
}

void LazySearch::improve(const Route& best, const Receiver& receive) {
  // The best route has had more care than any new one, so it would keep those from being looked at.
  nextWay();
  adopt(best);
  effort_.guesses = 0;
  effort_.refinements += effort_.shifts > 0 ? 1 : 0;
  std::set<Way> seen;
  double least = INFINITY;
  const auto offer = [&](const Way& way) {
    if (!seen.insert(way).second) return;
    receive(evaluate(way));
    least = std::min(least, graph_.secondsOf(way));
  };
  for (int built = 0, failures = 0; built < effort_.ways && failures < effort_.failures;) {
    const auto way = nextWay();
    if (!way || seen.contains(*way) || (built > 0 && graph_.secondsOf(*way) > least)) break;
    const bool isWhole = buildMotions(*way);
    ++(isWhole ? built : failures);
    if (isWhole) offer(*way);
  }
  // New pieces may go well with old ones.
  if (const auto way = graph_.quickestWay(motions_.start, Stage::Built); way && effort_.ways > 1) offer(*way);
}

std::optional<Way> LazySearch::nextWay() {
  while (!context_.search.stop()) {
    auto way = graph_.quickestWay(motions_.start, effort_.guesses > 0 ? Stage::Guess : Stage::Proposed);
    if (!way) break;
    if (std::ranges::any_of(*way, [&](int arc) { return graph_.stageOf(arc / 2) == Stage::Guess; }))
      buildGuesses(std::move(*way));
    else if (!proposeShortcuts(*way) && !proposeRefined(*way))
      return way;
  }
  return std::nullopt;
}

/// A second guess on one way gains by knowing what the first found. So threads take guesses of the next quickest ways.
void LazySearch::buildGuesses(Way way) {
  std::vector<int> edges;
  while (std::erase_if(way, [&](int arc) { return graph_.stageOf(arc / 2) != Stage::Guess; }), !way.empty()) {
    const int edge = std::ranges::max(way, {}, [&](int arc) { return graph_.edge(arc / 2).urgency(); }) / 2;
    graph_.remove(edge);
    graph_.edge(edge).removeTwins();
    edges.push_back(edge);
    if (--effort_.guesses <= 0 || std::ssize(edges) == effort_.guessesAtOnce || graph_.edge(edge).urgency() == 0) break;
    way = graph_.quickestWay(motions_.start, Stage::Guess).value_or(Way());
    // One that only adds more can wait until it is known to be needed.
    std::erase_if(
        way, [&](int arc) { return graph_.stageOf(arc / 2) == Stage::Guess && graph_.edge(arc / 2).urgency() == 0; });
  }
  build(edges);
}

bool LazySearch::buildMotions(const Way& way) {
  std::vector<int> edges;
  for (const int arc : way)
    if (graph_.stageOf(arc / 2) == Stage::Proposed) edges.push_back(arc / 2);
  build(edges);
  bool isWhole = true;
  for (const int edge : edges) {
    if (!graph_.edge(edge).motion.empty()) {
      graph_.setBuilt(edge);
      continue;
    }
    graph_.remove(edge);
    for (const int end : {graph_.edge(edge).from, graph_.edge(edge).to}) guesses_.guessAgain(end);
    isWhole = false;
  }
  // Other holds are needed in place of those that failed.
  constexpr int kRoundsOfGuesses = 3;
  if (!isWhole) effort_.guesses = std::max(effort_.guesses, 0) + kRoundsOfGuesses * effort_.guessesAtOnce;
  return isWhole;
}

void LazySearch::build(const std::vector<int>& edges) {
  std::vector<Edge*> own;
  own.reserve(edges.size());
  for (const int edge : edges) own.push_back(&graph_.edge(edge));
  const std::uint32_t seed = random_.seed();
  context_.search.cell.validator.forEach(own.size(), [&](std::size_t i) {
    Random random(seed, i);
    own[i]->build(random);
  });
  for (Edge* edge : own) edge->followUp();
}

/// One transfer in place of several that follow each other on the same holds.
bool LazySearch::proposeShortcuts(const Way& way) {
  constexpr double kGain = 0.8;
  if (effort_.keepsToRoadmap) return false;
  const Graph& graph = graph_.graph();
  const auto isTransfer = [&](int arc) {
    const auto from = graph_.stateOf(graph.tail(arc));
    const auto to = graph_.stateOf(graph.head(arc));
    return from && to && movesObject(*from, *to) && from->grippers == to->grippers &&
           !context_.search.cell.arm(0).isOpen(from->grippers[0]);
  };
  bool isAdded = false;
  for (auto first = way.begin(); first != way.end();) {
    const auto end = std::find_if_not(first, way.end(), isTransfer);
    if (end - first > 1 && shortcuts_.emplace(graph.tail(*first), graph.head(end[-1])).second) {
      motions_.proposeTransfer(graph.tail(*first), graph.head(end[-1]), kGain * graph_.secondsOf(Way(first, end)));
      isAdded = true;
    }
    first = std::max(end, first + 1);
  }
  return isAdded;
}

/// Guesses choose their holds from a few, and each blind to what follows it.
bool LazySearch::proposeRefined(const Way& way) {
  if (effort_.refinements <= 0 || (!hasGuessed() && effort_.worthGuessing > 0)) return false;
  // The part in which the object rests before and after each transfer.
  auto arcs = std::span(way).first(way.size() - 1);
  if (motions_.isHeld[0] && !arcs.empty()) arcs = arcs.subspan(1);
  if (motions_.isHeld[1] && !arcs.empty()) arcs = arcs.first(arcs.size() - 1);
  const Graph& graph = graph_.graph();
  if (arcs.empty()) return false;
  Sketch sketch{graph_.stateOf(graph.tail(arcs.front())).value(), graph_.stateOf(graph.head(arcs.back())).value(), {}};
  bool isNew = false;
  Way transfers;
  for (const int arc : arcs) {
    const auto from = graph_.stateOf(graph.tail(arc));
    const auto to = graph_.stateOf(graph.head(arc));
    if (!from || !to) return false;
    if (!movesObject(*from, *to)) continue;
    const Waypoints& known = graph_.edge(arc / 2).sketch();
    Waypoints states = arc % 2 == 0 ? known : reversed(known);
    if (states.empty()) states = {*from, *to};
    if (!std::ranges::all_of(states, [&](const Configuration& state) { return state.grippers == from->grippers; }))
      return false;
    sketch.transfers.push_back({states, holdsOf(context_.search, *to)});
    transfers.push_back(arc);
    isNew = refined_.insert(graph.head(arc)).second || isNew;
  }
  if (!isNew) return false;
  --effort_.refinements;
  Refiner(context_.search, sketch, {guesses_.holdsAt(0), guesses_.holdsAt(1)}, effort_.budget)
      .run(effort_.shifts, random_);
  // The new holds were chosen with an eye to detours, which the estimates of the old ones leave out.
  for (const int arc : transfers)
    if (graph_.stageOf(arc / 2) == Stage::Proposed && std::ranges::none_of(sketch.transfers, [&](const Transfer& own) {
          return isSame(own.motion.back(), graph_.stateOf(graph.head(arc)).value());
        }))
      graph_.setSeconds(arc / 2, graph_.secondsOf(arc / 2) + context_.search.cell.robot.shortMoveSeconds());
  for (const Transfer& transfer : sketch.transfers) refined_.insert(motions_.proposeTransfer(transfer.motion));
  return true;
}

void LazySearch::adopt(const Route& route) {
  for (const PiecePtr& piece : route.pieces) {
    const Route part{{piece}};
    const double seconds = context_.objective.weightOf(part, false);
    const int index = motions_.addBuilt(piece->path(), seconds);
    parts_.emplace(Way{2 * index}, part);
  }
}

Waypoints LazySearch::motionOf(int arc) {
  const Waypoints& motion = graph_.edge(arc / 2).motion;
  return arc % 2 == 0 ? motion : reversed(motion);
}

Route LazySearch::evaluate(const Way& way) {
  // Two transits in a row are timed as one, and so are two transfers.
  std::vector<std::pair<Way, Waypoints>> runs;
  for (const int arc : way) {
    const Waypoints motion = motionOf(arc);
    if (motion.size() < 2) continue;
    if (runs.empty() ||
        movesObject(runs.back().second.end()[-2], runs.back().second.back()) != movesObject(motion[0], motion[1]))
      runs.emplace_back();
    runs.back().first.push_back(arc);
    append(runs.back().second, motion);
  }
  Route route;
  for (const auto& [arcs, motion] : runs) {
    if (!parts_.contains(arcs)) parts_.emplace(arcs, Route::along(context_.search.cell, motion));
    std::ranges::copy(parts_.at(arcs).pieces, std::back_inserter(route.pieces));
  }
  // All pieces at once, on all threads.
  if (!context_.objective.isUsers()) {
    route = route.optimised(context_.search.cell, Optimisation::Thorough, random_.seed(), context_.search.stop);
    auto next = route.pieces.begin();
    for (const auto& run : runs)
      for (PiecePtr& piece : parts_.at(run.first).pieces) piece = *next++;
  }
  for (const auto& [arcs, motion] : runs) {
    const double seconds = context_.objective.weightOf(parts_.at(arcs), true);
    const double estimate = graph_.secondsOf(arcs);
    for (const int arc : arcs)
      graph_.setSeconds(arc / 2, estimate > 0 ? seconds * graph_.secondsOf(arc / 2) / estimate : seconds);
  }
  return route;
}

}  // namespace ompl::bimanual::detail
