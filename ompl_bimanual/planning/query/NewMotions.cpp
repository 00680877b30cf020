#include "ompl_bimanual/planning/query/NewMotions.h"

#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/trajectory/Bound.h"

namespace ompl::bimanual::detail {
namespace {

/// The source of junctions, between which the roadmap has its own transits.
constexpr int kRoadmap = -1;

}  // namespace

/// Other holds are a quicker bet than a long search. So a transit first gets a brief one, and the long one only if
/// all else fails.
class NewMotions::TransitEdge final : public Edge {
 public:
  TransitEdge(NewMotions& owner, bool isBrief) : Edge(Kind::Transit), owner_(owner), isBrief_(isBrief) {}

  void build(Random& random) override {
    const auto first = owner_.graph_.stateOf(from);
    const auto last = owner_.graph_.stateOf(to);
    if (!first || !last) return;
    const SearchBudget& budget = owner_.context_.settings.budget;
    Transit found = planTransit(owner_.context_.search, *first, *last, isBrief_ ? budget.brief() : budget, random);
    if (!found.path.empty()) motions = {{{}, std::move(found.path)}};
    blocked_ = found.blocked;
  }

  void followUp() override {
    constexpr double kDeferredMoves = 30;
    for (int end = 0; end < 2; ++end)
      if (owner_.ends[end] == from || owner_.ends[end] == to) owner_.context_.ends[end]->noteTransit(!motions.empty());
    if (!motions.empty()) return;
    for (const int end : {from, to}) owner_.blame(end, blocked_);
    if (isBrief_)
      owner_.graph_.add(from, to, kDeferredMoves * owner_.context_.search.cell.robot.shortMoveSeconds(),
                        Stage::Proposed, std::make_unique<TransitEdge>(owner_, false));
  }

 private:
  NewMotions& owner_;
  bool isBrief_;
  std::array<bool, 2> blocked_{};
};

class NewMotions::TransferEdge final : public Edge {
 public:
  explicit TransferEdge(NewMotions& owner, Waypoints candidate = {})
      : Edge(Kind::Transfer), owner_(owner), candidate_(std::move(candidate)) {}

  void build(Random& random) override {
    const SearchContext& context = owner_.context_;
    const auto first = owner_.graph_.vertex(from);
    const auto last = owner_.graph_.stateOf(to);
    if (!first || !last) return;
    if (auto path = context.planners.transfer(first->state, *last, context.settings.budget, random))
      motions = {{first->mode.measuredAt(context.search.cell, first->state), std::move(*path)}};
  }

  void followUp() override {
    if (motions.empty() && !candidate_.empty()) owner_.blame(from, {true, true});
  }

  Waypoints knownStates() const override { return motions.empty() ? candidate_ : pathOf(motions); }

 private:
  NewMotions& owner_;
  Waypoints candidate_;
};

class NewMotions::CoverEdge final : public Edge {
 public:
  explicit CoverEdge(const NewMotions& owner) : owner_(owner) {}

  void build(Random& random) override {
    const SearchContext& context = owner_.context_;
    if (const auto path = context.planners.searchSlide(
            owner_.graph_.stateOf(from).value(), owner_.graph_.stateOf(to).value(), context.settings.budget, random))
      motions = motionsAlong(context.search.cell, *path);
  }

 private:
  const NewMotions& owner_;
};

NewMotions::NewMotions(const SearchContext& context, QueryGraph& graph)
    : sink(graph.addVertex()), context_(context), graph_(graph) {
  for (int end = 0; end < 2; ++end) {
    const auto own = context.ends[end]->vertex();
    ends[end] = own ? vertexAt(*own) : sink;
  }
}

NewMotions::Place& NewMotions::placeAt(const Pose& pose, bool surelyRests) {
  const auto known = std::ranges::find_if(places_, [&](const Place& place) {
    return std::abs(place.pose(0, 3) - pose(0, 3)) < 1e-9 && isSame(place.pose, pose);
  });
  if (known != places_.end()) return *known;
  return places_.emplace_back(pose, surelyRests || context_.search.cell.resting.isStable(pose));
}

void NewMotions::join(Place& place, const Member& member) {
  std::optional<Configuration> own;
  for (const Member& other : place.members) {
    if (!place.rests || (member.source && other.source == member.source)) continue;
    if (!own) own = graph_.stateOf(member.vertex);
    if (const auto theirs = graph_.stateOf(other.vertex); own && theirs)
      proposeTransit(other.vertex, member.vertex,
                     context_.objective.estimate(std::array{*theirs, *own},
                                                 estimateTransit(context_.search.cell.robot, *theirs, *own)));
  }
  place.members.push_back(member);
}

void NewMotions::blame(int vertex, const std::array<bool, 2>& blocked) {
  if (const auto own = graph_.vertex(vertex))
    if (const auto holds = own->mode.holdsAt(context_.search, own->state)) context_.search.blame(*holds, blocked);
}

int NewMotions::vertexAt(const Vertex& vertex, std::optional<int> source) {
  Place& place = placeAt(vertex.state.object);
  for (const Member& member : place.members)
    if (const auto known = graph_.stateOf(member.vertex); known && isSame(*known, vertex.state)) return member.vertex;
  const int added = graph_.addVertex(vertex);
  join(place, {added, source});
  if (context_.ends[1]->isMetBy(vertex)) graph_.add(added, sink, 0, Edge::Stage::Built, std::make_unique<Edge>());
  return added;
}

void NewMotions::share(int junction, const Pose& pose) { join(placeAt(pose, true), {junction, kRoadmap}); }

std::optional<int> NewMotions::goalAt(const Pose& pose) {
  const auto state = context_.ends[1]->otherStateAt(pose);
  return state ? std::optional(vertexAt({*state})) : std::nullopt;
}

void NewMotions::proposeTransit(int from, int to, double seconds) {
  graph_.add(from, to, seconds, Edge::Stage::Proposed,
             std::make_unique<TransitEdge>(*this, context_.settings.budget.scale == 1));
}

void NewMotions::proposeTransfer(int from, int to, double seconds) {
  graph_.add(from, to, seconds, Edge::Stage::Proposed, std::make_unique<TransferEdge>(*this));
}

int NewMotions::proposeTransfer(const Motion& candidate, std::optional<int> source) {
  const Waypoints& states = candidate.path;
  const int from = vertexAt({states.front(), candidate.mode}, source);
  const int to = vertexAt({states.back(), candidate.mode}, source);
  if (from != to && !graph_.hasEdgeBetween(from, to))
    graph_.add(from, to, context_.objective.estimate(states, expectedSeconds(context_.search.cell.robot, states)),
               Edge::Stage::Proposed, std::make_unique<TransferEdge>(*this, states));
  return to;
}

void NewMotions::proposeCover(int from, int to, double seconds) {
  graph_.add(from, to, seconds, Edge::Stage::Proposed, std::make_unique<CoverEdge>(*this));
}

int NewMotions::addBuilt(const Motion& motion, double seconds, std::optional<int> source) {
  const Edge::Kind unheld = motion.mode.kind() == Segment::Kind::Transit ? Edge::Kind::Transit : Edge::Kind::Mixed;
  auto edge = std::make_unique<Edge>(motion.mode.isTransfer() ? Edge::Kind::Transfer : unheld);
  edge->motions = {motion};
  const int from = vertexAt({motion.path.front(), motion.mode}, source);
  return graph_.add(from, vertexAt({motion.path.back(), motion.mode}, source), seconds, Edge::Stage::Built,
                    std::move(edge));
}

}  // namespace ompl::bimanual::detail
