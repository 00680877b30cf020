#include "ompl_bimanual/planning/query/StoredEdges.h"

#include "ompl_bimanual/model/scene/Additions.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "ompl_bimanual/planning/planners/Regrasp.h"

namespace ompl::bimanual::detail {

namespace {

using StoredKind = RoadmapGraph::Motion::Kind;

HoldMode modeOf(const StoredMotions& stored, const Patch& patch, const Configuration& state) {
  return HoldMode::of(stored.search().grasps, stored.holdsOf(patch, state));
}

Edge::Kind kindOf(const Roadmap& roadmap, const RoadmapGraph::Motion& stored) {
  if (stored.kind == StoredKind::Transit) return Edge::Kind::Transit;
  const bool regrasps =
      stored.kind == StoredKind::Transfer && !packGrips(roadmap.transfers[stored.index].motion).empty();
  return regrasps ? Edge::Kind::Mixed : Edge::Kind::Transfer;
}

}  // namespace

class StoredEdges::StoredEdge : public Edge {
 public:
  StoredEdge(StoredEdges& owner, RoadmapGraph::Motion stored, double seconds)
      : Edge(kindOf(owner.data_.roadmap, stored)), owner_(owner), stored_(stored), seconds_(seconds) {}

  void build(Random& /*random*/) override {
    const Roadmap& roadmap = owner_.data_.roadmap;
    if (kind != Kind::Transit) {
      motions = checkedTypeB(owner_.search_.cell, roadmap.transfers[stored_.index].motion);
      if (const auto first = owner_.graph_.vertex(from); first && motions.size() == 1)
        motions[0].mode = first->mode.measuredAt(owner_.search_.cell, first->state);
      return;
    }
    if (!owner_.context_.search.mayLandAt(owner_.poseAt(owner_.nodeOf(from)))) return;
    auto path = owner_.stored_.transit(roadmap, roadmap.levels[owner_.nodeOf(from).level].transits[stored_.index]);
    if (!path) return;
    if (Waypoints narrow =
            owner_.context_.settings.keepsToRoadmap ? Waypoints() : withNarrowOpenings(owner_.search_, *path);
        !narrow.empty())
      motions = {{{}, std::move(narrow)}};
    else if (owner_.search_.cell.validator.isValidTransit(*path, 0))
      motions = {{{}, std::move(*path)}};
  }

  /// One that clutter has cut is proposed anew between the same two states.
  void followUp() override {
    const CellModel& cell = owner_.search_.cell;
    const auto isFree = [&](int vertex) {
      const auto state = owner_.graph_.stateOf(vertex);
      return state && cell.validator.isValid(*state, {});
    };
    if (!motions.empty() || !hasAdditions(cell.scene) || !owner_.context_.settings.plansAnew() || !isFree(from) ||
        !isFree(to))
      return;
    if (kind == Kind::Transit)
      owner_.motions_.proposeTransit(from, to, seconds_);
    else
      owner_.motions_.proposeTransfer(from, to, seconds_);
  }

 protected:
  StoredEdges& owner_;

 private:
  RoadmapGraph::Motion stored_;
  double seconds_;
};

/// Between two vertices of one patch: straight if that is allowed and works, and else through the patch's tree.
class StoredEdges::SlideEdge final : public StoredEdge {
 public:
  SlideEdge(StoredEdges& owner, double seconds) : StoredEdge(owner, {StoredKind::Slide, 0}, seconds) {}

  void build(Random& random) override {
    const auto first = owner_.graph_.vertex(from);
    const auto last = owner_.graph_.stateOf(to);
    if (!first || !last) return;
    if (Waypoints path = slide(first->state, *last, random); !path.empty())
      motions = {{first->mode.measuredAt(owner_.search_.cell, first->state), std::move(path)}};
  }

  /// Holds that twice cannot slide on from where they were attached are not worth a try for each further junction.
  void followUp() override {
    StoredEdge::followUp();
    if (motions.empty() && from >= owner_.graph_.junctions() && ++owner_.attachments_.at(from).failures >= 2)
      owner_.graph_.removeEdgesAt(from);
  }

 private:
  /// Empty if there is none.
  Waypoints slide(const Configuration& first, const Configuration& last, Random& random) const {
    const SearchContext& context = owner_.context_;
    const auto straight = [&](const Configuration& begin, const Configuration& end) {
      return context.planners.slideStraight(begin, end, context.settings.budget, random).value_or(Waypoints());
    };
    if (Waypoints path = context.settings.keepsToRoadmap ? Waypoints() : straight(first, last); !path.empty())
      return path;
    const Roadmap& roadmap = owner_.data_.roadmap;
    const NodeId& id = owner_.nodeOf(from);
    const auto inTree =
        owner_.stored_.slide(roadmap.levels[id.level].level, roadmap.patchOf(id), id.node, owner_.nodeOf(to).node);
    const auto chain = inTree ? ClosedChain::at(context.search.cell, inTree->front()) : std::nullopt;
    if (!inTree || !chain) return {};
    Waypoints path = straight(first, inTree->front());
    const Waypoints rest = path.empty() ? path : straight(inTree->back(), last);
    if (rest.empty() || !chain->allows(*inTree)) return {};
    append(path, *inTree);
    append(path, rest);
    return path;
  }
};

QueryGraph::Stored StoredEdges::graphOf(const CellModel& cell, const CertificateData& data) {
  return {data.graph.graph, data.graph.seconds, [&cell, &data](int junction) -> std::optional<Vertex> {
            const Search search{cell, *data.grasps};
            const StoredMotions stored(search, data.graspable.grid);
            const NodeId& id = data.graph.junctions[junction];
            const auto state = stored.stateAt(data.roadmap, id);
            if (!state) return std::nullopt;
            return Vertex{*state, modeOf(stored, data.roadmap.patchOf(id), *state)};
          }};
}

StoredEdges::StoredEdges(const SearchContext& context, QueryGraph& graph, NewMotions& motions,
                         const CertificateData& data)
    : context_(context),
      graph_(graph),
      motions_(motions),
      data_(data),
      search_{context.search.cell, *data.grasps, context.search.stop},
      stored_(search_, data.graspable.grid) {
  graph.makeStored = [this](int edge) -> std::unique_ptr<Edge> {
    const RoadmapGraph::Motion& motion = data_.graph.motions[edge];
    if (motion.kind == StoredKind::Slide) return std::make_unique<SlideEdge>(*this, data_.graph.seconds[edge]);
    return std::make_unique<StoredEdge>(*this, motion, data_.graph.seconds[edge]);
  };
  if (hasAdditions(search_.cell.scene)) removeBlockedJunctions();
  removeUnsteadyLevels();
}

/// A junction of another level may overhang an edge, which shows only when a transit is built there.
void StoredEdges::removeUnsteadyLevels() {
  for (int level = 0; level < std::ssize(data_.roadmap.levels); ++level) {
    if (search_.cell.resting.tippingAngle(data_.roadmap.levels[level].level) >= context_.search.landingAngle) continue;
    for (int junction = data_.graph.junctionAt({level}); junction < data_.graph.junctionAt({level + 1}); ++junction)
      graph_.removeEdgesAt(junction);
  }
}

Pose StoredEdges::poseAt(const NodeId& id) const {
  return stored_.poseOf(data_.roadmap.levels[id.level].level, data_.roadmap.pointOf(id));
}

const NodeId& StoredEdges::nodeOf(int vertex) const {
  return vertex < graph_.junctions() ? data_.graph.junctions[vertex] : attachments_.at(vertex).nearest;
}

/// Looking at the object alone is a hundredth of finding that out by trying a way through the junction.
void StoredEdges::removeBlockedJunctions() {
  for (int first = 0; first < graph_.junctions(); first += kBatchLimit) {
    Batch<Configuration> states;
    for (int junction = first; junction < graph_.junctions() && states.size() < kBatchLimit; ++junction)
      states.push_back(search_.cell.home(poseAt(nodeOf(junction))));
    const BatchMask free = search_.cell.validator.whichStatesAreValid(spanOf(states), Scope::onlyObject());
    for (BatchMask blocked = firstBits(states.size()) & ~free; blocked != 0;)
      graph_.removeEdgesAt(first + takeBit(blocked));
  }
}

std::vector<std::pair<int, Pose>> StoredEdges::transferEnds() const {
  std::vector<std::pair<int, Pose>> ends;
  for (const StoredTransfer& transfer : data_.roadmap.transfers)
    for (const NodeId& id : transfer.ends) ends.emplace_back(data_.graph.junctionAt(id), poseAt(id));
  return ends;
}

std::vector<std::pair<NodeId, Configuration>> StoredEdges::holdsNear(const Pose& pose) const {
  const CellModel& cell = search_.cell;
  const PlacementGrid& grid = data_.graspable.grid;
  const std::vector<LevelRoadmap>& levels = data_.roadmap.levels;
  const auto level = std::ranges::find(levels, cell.resting.levelOf(pose), &LevelRoadmap::level);
  if (level == levels.end()) return {};
  const Vector3 at = cell.resting.coordinates(pose, level->level.placementClass);
  std::vector<std::pair<double, NodeId>> nearest;
  for (int patch = 0; patch < std::ssize(level->patches); ++patch) {
    std::pair<double, NodeId> best{INFINITY, {static_cast<int>(level - levels.begin()), patch}};
    for (int node = 0; node < std::ssize(level->patches[patch].nodes); ++node)
      if (const double distance = grid.squaredDistance(grid.coordinates(level->patches[patch].nodes[node].point), at);
          distance < best.first)
        std::tie(best.first, best.second.node) = std::pair(distance, node);
    nearest.push_back(best);
  }
  std::ranges::sort(nearest);
  constexpr std::size_t kPatchesTried = 24;
  nearest.resize(std::min(nearest.size(), kPatchesTried * context_.settings.budget.scale));
  std::vector<std::pair<NodeId, Configuration>> found;
  for (const auto& [distance, id] : nearest) {
    const Patch& patch = level->patches[id.patch];
    const ClosedChain chain = stored_.chainOf(patch);
    Configuration held = stored_.seedAt(patch, id.node);
    held.object = poseAt(id);
    held = cell.stances.moved(held, pose);
    if (chain.project(held) && chain.isRegular(held) && cell.validator.isValid(held, Scope::transfer()))
      found.emplace_back(id, held);
  }
  return found;
}

void StoredEdges::attach(int vertex) {
  const Robot& robot = search_.cell.robot;

  const Configuration state = graph_.stateOf(vertex).value();
  for (const auto& [id, held] : holdsNear(state.object)) {
    const Patch& patch = data_.roadmap.patchOf(id);
    const int own = graph_.addVertex(Vertex{held, modeOf(stored_, patch, held)});
    const auto slideTo = [&, &from = held](int other, const Configuration& there) {
      const double seconds = estimateSlide(robot, from, there);
      graph_.add(own, other, seconds, Edge::Stage::Proposed, std::make_unique<SlideEdge>(*this, seconds));
    };
    // Holds that come from far off are the likelier to fail.
    const double risk = estimateSlide(robot, held, stored_.seedAt(patch, id.node));
    motions_.proposeTransit(vertex, own, estimateTransit(robot, state, held) + risk);
    for (auto [junction, end] = data_.graph.junctionsOf(id.level, id.patch); junction < end; ++junction)
      slideTo(junction, stored_.seedAt(patch, nodeOf(junction).node));
    for (const auto& [other, attachment] : attachments_)
      if (attachment.nearest.level == id.level && attachment.nearest.patch == id.patch)
        slideTo(other, graph_.stateOf(other).value());
    attachments_.emplace(own, Attachment{id});
  }
}

bool StoredEdges::isAttached(int vertex) const {
  const std::vector<double> seconds = graph_.secondsFrom(vertex);
  for (int junction = 0; junction < graph_.junctions(); ++junction)
    if (const NodeId& id = nodeOf(junction);
        std::isfinite(seconds[junction]) && std::ranges::binary_search(data_.mainPatches, NodeId{id.level, id.patch}))
      return true;
  return false;
}

}  // namespace ompl::bimanual::detail
