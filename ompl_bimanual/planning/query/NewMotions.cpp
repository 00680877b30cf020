#include "ompl_bimanual/planning/query/NewMotions.h"

#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/verdicts/Verdicts.h"

namespace ompl::bimanual::detail {
namespace {

/// The source of junctions, between which the roadmap has its own transits.
constexpr int kRoadmap = -1;

/// A transfer or a cover, by the planner that has its role.
class PlannedEdge final : public Edge {
 public:
  using Role = decltype(&LocalPlanners::transfer);

  PlannedEdge(const SearchContext& context, Role role, Waypoints sketch = {})
      : context_(context), role_(role), sketch_(std::move(sketch)) {}

  void build(Random& random) override {
    const auto first = context_.graph.stateOf(from);
    const auto last = context_.graph.stateOf(to);
    if (first && last)
      motion = (context_.planners.*role_)(*first, *last, context_.effort.budget, random).value_or(Waypoints());
  }
  void followUp() override {
    if (const auto first = motion.empty() && !sketch_.empty() ? context_.graph.stateOf(from) : std::nullopt)
      blame(context_.search, *first, {true, true});
  }
  const Waypoints& sketch() const override { return motion.empty() ? sketch_ : motion; }

 private:
  const SearchContext& context_;
  Role role_;
  Waypoints sketch_;
};

}  // namespace

/// Other holds are a quicker bet than a long search. So a transit first gets a short one, and the long one only if
/// all else fails.
class NewMotions::TransitEdge final : public Edge {
 public:
  TransitEdge(SearchContext& context, bool isHasty) : context_(context), isHasty_(isHasty) {}

  void build(Random& random) override {
    const auto first = context_.graph.stateOf(from);
    const auto last = context_.graph.stateOf(to);
    if (!first || !last) return;
    Transit found = planTransit(context_.search, *first, *last,
                                isHasty_ ? context_.effort.budget.hasty() : context_.effort.budget, random);
    motion = std::move(found.path);
    blocked_ = found.blocked;
  }

  void followUp() override {
    constexpr double kDeferredMoves = 30;
    if (!motion.empty()) return;
    for (const int end : {from, to})
      if (const auto state = context_.graph.stateOf(end)) blame(context_.search, *state, blocked_);
    if (isHasty_)
      context_.graph.add(from, to, kDeferredMoves * context_.search.cell.robot.shortMoveSeconds(), Stage::Proposed,
                         std::make_unique<TransitEdge>(context_, false));
  }

 private:
  SearchContext& context_;
  bool isHasty_;
  std::array<bool, 2> blocked_{};
};

NewMotions::NewMotions(SearchContext& context)
    : isHeld(heldEndsOf(context.problem)), sink(context.graph.addVertex()), context_(context) {
  const Problem& problem = context.problem;
  start = vertexAt(problem.start);
  goal = problem.goalClass || (isHeld[1] && !problem.goalIsState) ? sink : vertexAt(problem.goal);
}

bool NewMotions::isGoal(const Configuration& state) const {
  const Problem& problem = context_.problem;
  if (isHeld[1] && !problem.goalIsState)
    return isSame(state.object, problem.goal.object) && !problem.cell.arm(0).isOpen(state.grippers[0]) &&
           !problem.cell.arm(1).isOpen(state.grippers[1]);
  if (!armIsSame(state, problem.goal, 0) || !armIsSame(state, problem.goal, 1)) return false;
  if (problem.goalClass) return problem.cell.resting.isInClass(state.object, problem.goalClass);
  const auto isThere = [&](const Pose& pose) { return isSame(state.object, pose); };
  return isThere(problem.goal.object) || std::ranges::any_of(problem.otherGoals, isThere);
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
    if (!own) own = context_.graph.stateOf(member.vertex);
    if (const auto theirs = context_.graph.stateOf(other.vertex); own && theirs)
      proposeTransit(other.vertex, member.vertex,
                     context_.objective.estimate(std::array{*theirs, *own},
                                                 estimateTransit(context_.search.cell.robot, *theirs, *own)));
  }
  place.members.push_back(member);
}

int NewMotions::vertexAt(const Configuration& state, std::optional<int> source) {
  QueryGraph& graph = context_.graph;
  Place& place = placeAt(state.object);
  for (const Member& member : place.members)
    if (const auto known = graph.stateOf(member.vertex); known && isSame(*known, state)) return member.vertex;
  const int vertex = graph.addVertex(state);
  join(place, {vertex, source});
  if (isGoal(state)) graph.add(vertex, sink, 0, Edge::Stage::Built, std::make_unique<Edge>());
  return vertex;
}

void NewMotions::share(int junction, const Pose& pose) { join(placeAt(pose, true), {junction, kRoadmap}); }

std::optional<int> NewMotions::goalAt(const Pose& pose) {
  const Problem& problem = context_.problem;
  const Configuration end{pose, problem.goal.arms, problem.goal.grippers};
  if ((!problem.goalClass && (problem.otherGoals.empty() || isSame(pose, problem.goal.object))) || !isGoal(end) ||
      !problem.cell.validator.isValid(end, {}))
    return std::nullopt;
  return vertexAt(end);
}

void NewMotions::proposeTransit(int from, int to, double seconds) {
  context_.graph.add(from, to, seconds, Edge::Stage::Proposed,
                     std::make_unique<TransitEdge>(context_, context_.effort.budget.scale == 1));
}

void NewMotions::proposeTransfer(int from, int to, double seconds) {
  context_.graph.add(from, to, seconds, Edge::Stage::Proposed,
                     std::make_unique<PlannedEdge>(context_, &LocalPlanners::transfer));
}

int NewMotions::proposeTransfer(const Waypoints& sketch, std::optional<int> source) {
  const int from = vertexAt(sketch.front(), source);
  const int to = vertexAt(sketch.back(), source);
  if (from != to && !context_.graph.hasEdgeBetween(from, to))
    context_.graph.add(from, to,
                       context_.objective.estimate(sketch, context_.effort.sketchToMotion *
                                                               Pace::along(context_.search.cell.robot.paces, sketch)),
                       Edge::Stage::Proposed,
                       std::make_unique<PlannedEdge>(context_, &LocalPlanners::transfer, sketch));
  return to;
}

void NewMotions::proposeCover(int from, int to, double seconds) {
  context_.graph.add(from, to, seconds, Edge::Stage::Proposed,
                     std::make_unique<PlannedEdge>(context_, &LocalPlanners::searchSlide));
}

int NewMotions::addBuilt(const Waypoints& motion, double seconds, std::optional<int> source) {
  auto edge = std::make_unique<Edge>();
  edge->motion = motion;
  const int from = vertexAt(motion.front(), source);
  return context_.graph.add(from, vertexAt(motion.back(), source), seconds, Edge::Stage::Built, std::move(edge));
}

}  // namespace ompl::bimanual::detail
