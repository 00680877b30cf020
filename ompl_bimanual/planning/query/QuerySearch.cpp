#include "ompl_bimanual/planning/query/QuerySearch.h"

#include "ompl_bimanual/planning/query/Refine.h"

namespace ompl::bimanual::detail {

QuerySearch::QuerySearch(const SearchContext& context, const Knowledge& known, Random random)
    : context_(context),
      graph_(known.roadmap != nullptr ? StoredEdges::graphOf(context.search.cell, *known.roadmap)
                                      : QueryGraph::Stored()),
      random_(random),
      lazy_(graph_, {context.settings.guesses, !context.search.cell.validator.hooks(), context.search.stop},
            Random(random_.seed())),
      motions_(context_, graph_),
      stored_(known.roadmap != nullptr ? std::make_unique<StoredEdges>(context_, graph_, motions_, *known.roadmap)
                                       : nullptr),
      guesses_(context_, graph_, lazy_, motions_, stored_.get(), known.graspable, Random(random_.seed())),
      refinementsLeft_(context.settings.refinements) {
  for (int end = 0; end < 2 && stored_; ++end) {
    if (context.ends[end]->rests() && motions_.ends[end] != motions_.sink) stored_->attach(motions_.ends[end]);
    for (const Pose& pose : context.ends[end]->otherPoses())
      if (const auto goal = motions_.goalAt(pose)) stored_->attach(*goal);
  }
  graph_.aimAt(motions_.sink);
}

std::optional<Route> QuerySearch::findFirst() {
  const auto way = lazy_.findWay(motions_.ends[0], context_.settings.failures);
  return way ? std::optional(routeOf(*way)) : std::nullopt;
}

void QuerySearch::improve(const Route& best, const std::function<void(Route)>& receive) {
  const SearchSettings& settings = context_.settings;
  if (std::ranges::none_of(best.parts, &TimedMotion::isTransfer)) lazy_.stopGuessing();
  // The best route has had more care than any new one, so it would keep those from being looked at.
  nextRefinedWay();
  adopt(best);
  lazy_.stopGuessing();
  ++refinementsLeft_;

  std::set<Way> seen;
  double least = INFINITY;
  const auto offer = [&](const Way& way) {
    if (!seen.insert(way).second) return;
    receive(evaluate(way));
    least = std::min(least, graph_.secondsOf(way));
  };
  for (int built = 0, failures = 0; built < settings.ways && failures < settings.failures;) {
    const auto way = nextRefinedWay();
    if (!way || seen.contains(*way) || (built > 0 && graph_.secondsOf(*way) > least)) break;
    const bool isWhole = lazy_.build(*way);
    ++(isWhole ? built : failures);
    if (isWhole) offer(*way);
  }
  // New motions may go well with old ones.
  if (const auto way = graph_.quickestWay(motions_.ends[0], Edge::Stage::Built); way && settings.ways > 1) offer(*way);
}

const End* QuerySearch::detachedEnd() const {
  for (int end = 0; end < 2 && stored_; ++end)
    if (!stored_->isAttached(end == 0 ? motions_.ends[0] : motions_.sink)) return context_.ends[end].get();
  return nullptr;
}

std::optional<Way> QuerySearch::nextRefinedWay() {
  auto way = lazy_.nextWay(motions_.ends[0]);
  while (way && refinementsLeft_ > 0 && proposeRefined(*way)) way = lazy_.nextWay(motions_.ends[0]);
  return way;
}

/// Guesses choose their holds from a few, and each blind to what follows it.
bool QuerySearch::proposeRefined(const Way& way) {
  // The part in which the object rests before and after each transfer. The last arc leads to the sink.
  auto arcs = std::span(way).first(way.size() - 1);
  if (!context_.ends[0]->rests() && !arcs.empty()) arcs = arcs.subspan(1);
  if (!context_.ends[1]->rests() && !arcs.empty()) arcs = arcs.first(arcs.size() - 1);
  if (arcs.empty()) return false;
  const Graph& graph = graph_.graph();
  CandidateRoute candidate{
      graph_.stateOf(graph.tail(arcs.front())).value(), graph_.stateOf(graph.head(arcs.back())).value(), {}};
  bool isNew = false;
  for (const int arc : arcs) {
    const Edge& edge = graph_.edge(arc / 2);
    const auto from = graph_.stateOf(graph.tail(arc));
    const auto to = graph_.vertex(graph.head(arc));
    if (!from || !to || edge.kind == Edge::Kind::Mixed) return false;
    if (edge.kind == Edge::Kind::Transit) continue;
    Waypoints states = arc % 2 == 0 ? edge.knownStates() : reversed(edge.knownStates());
    if (states.empty()) states = {*from, to->state};
    candidate.transfers.push_back({std::move(states), to->mode.holdsAt(context_.search, to->state)});
    isNew = refined_.insert(graph.head(arc)).second || isNew;
  }
  if (!isNew) return false;
  --refinementsLeft_;
  Refiner(context_.search, candidate, {guesses_.holdsAt(0), guesses_.holdsAt(1)}).run(random_);
  for (const auto& [states, holds] : candidate.transfers)
    if (holds) refined_.insert(motions_.proposeTransfer({HoldMode::of(context_.search.grasps, *holds), states}));
  return true;
}

void QuerySearch::adopt(const Route& route) {
  // Transfers first, so that the vertices get their modes.
  std::vector<TimedMotionPtr> parts = route.parts;
  std::ranges::stable_partition(parts, &TimedMotion::isTransfer);
  for (const TimedMotionPtr& part : parts) {
    const Route alone{{part}};
    runs_.emplace(Way{2 * motions_.addBuilt(part->motion(), context_.objective.weightOf(alone, false))}, alone);
  }
}

std::vector<Way> QuerySearch::runsOf(const Way& way) {
  std::vector<std::pair<Way, Motions>> runs;
  for (const int arc : way) {
    const Motions& own = graph_.edge(arc / 2).motions;
    if (own.empty() || own.front().path.size() < 2) continue;
    const Motions motions = arc % 2 == 0 ? own : reversed(own);
    if (runs.empty() || runs.back().second.back().mode.kind() != motions.front().mode.kind()) runs.emplace_back();
    runs.back().first.push_back(arc);
    std::ranges::copy(motions, std::back_inserter(runs.back().second));
  }
  std::vector<Way> arcsOfRuns;
  for (auto& [arcs, motions] : runs) {
    if (!runs_.contains(arcs)) runs_.emplace(arcs, Route::of(merged(context_.search.cell, std::move(motions))));
    arcsOfRuns.push_back(arcs);
  }
  return arcsOfRuns;
}

Route QuerySearch::routeOf(const Way& way) {
  Route route;
  for (const Way& arcs : runsOf(way)) std::ranges::copy(runs_.at(arcs).parts, std::back_inserter(route.parts));
  // A plan has a segment even if nothing moves, and one that ends held ends with a transfer.
  const Vertex last = graph_.vertex(graph_.graph().tail(way.back())).value();
  if (context_.ends[1]->rests()) return route.parts.empty() ? Route::of({{{}, {last.state}}}) : route;
  if (route.parts.empty() || !route.parts.back()->isTransfer())
    route.parts.push_back(std::make_shared<TimedMotion>(Motion{last.mode, {last.state, last.state}}));
  return route;
}

Route QuerySearch::evaluate(const Way& way) {
  Route route = routeOf(way);
  if (!context_.objective.isUsers())
    route = route.optimised(context_.search.cell, Optimisation::Thorough, random_.seed(), context_.search.stop);
  for (auto next = route.parts.begin(); const Way& arcs : runsOf(way)) {
    for (TimedMotionPtr& part : runs_.at(arcs).parts) part = *next++;
    const double seconds = context_.objective.weightOf(runs_.at(arcs), true);
    const double estimate = graph_.secondsOf(arcs);
    for (const int arc : arcs)
      graph_.setSeconds(arc / 2, estimate > 0 ? seconds * graph_.secondsOf(arc / 2) / estimate : seconds);
  }
  return route;
}

}  // namespace ompl::bimanual::detail
