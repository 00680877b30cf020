#include "ompl_bimanual/manipulation/RoadmapSearch.h"

#include <set>
#include "ompl_bimanual/planners/Regrasp.h"
#include "ompl_bimanual/transit/Transit.h"

namespace ompl::bimanual::detail {

RoadmapSearch::RoadmapSearch(const Problem& problem, const CertificateData& data, const LocalPlanners& planners,
                             bool straightens)
    : data_(data),
      planners_(planners),
      straightens_(straightens),
      search_{problem.cell, *data.grasps, problem.stop, problem.filter},
      motions_(search_, data.graspable.grid),
      firstEnd_(static_cast<int>(data.graph.ports.size())),
      edges_(data.graph.edges) {
  if (!problem.cell.scene.clutter.empty()) removeBuriedPorts();
}

/// Looking at the object alone is a hundredth of finding that out by trying a way through the port.
void RoadmapSearch::removeBuriedPorts() {
  const CellModel& cell = search_.cell;
  std::vector<bool> isBuried;
  isBuried.reserve(data_.graph.ports.size());
  for (const Site& port : data_.graph.ports)
    isBuried.push_back(!cell.checker().isFree(
        cell.home(motions_.poseOf(data_.roadmap.levels[port.level].level, data_.roadmap.cellOf(port))),
        Scope::onlyObject()));
  for (Edge& edge : edges_)
    if (isBuried[edge.from] || isBuried[edge.to]) edge.seconds = INFINITY;
}

std::optional<Waypoints> RoadmapSearch::repairOf(const Edge& edge, const SearchBudget& budget, Random random) const {
  if (search_.cell.scene.clutter.empty() || edge.kind == Edge::Kind::Attachment) return std::nullopt;
  const auto from = stateOf(edge.from);
  const auto to = stateOf(edge.to);
  if (!from || !to || !search_.cell.checker().isFree(*from, {}) || !search_.cell.checker().isFree(*to, {}))
    return std::nullopt;
  if (edge.kind != Edge::Kind::Transit) return planners_.transfer(*from, *to, budget, random);
  Waypoints path = planTransit(search_, *from, *to, budget, random).path;
  return path.empty() ? std::nullopt : std::optional(std::move(path));
}

struct RoadmapSearch::Trials {
  std::map<int, std::optional<Waypoints>> motions;  ///< Of each edge that was tried.
  std::set<int> deferred;                           ///< Attachments that a hasty search did not find.
  std::vector<char> isRepaired;
};

std::vector<int> RoadmapSearch::tryEdges(const std::vector<Crossing>& way, const SearchBudget& budget,
                                         std::uint32_t seed, Trials& trials) const {
  // The ends come first, being the dearest.
  std::vector<int> fresh;
  for (const bool atEnd : {true, false})
    for (const auto& [edge, backwards] : way)
      if ((edges_[edge].kind == Edge::Kind::Attachment) == atEnd && trials.motions.try_emplace(edge).second)
        fresh.push_back(edge);
  forEach(search_.filter, fresh.size(), [&](std::size_t i) {
    const bool hasty = budget.scale == 1 && !trials.deferred.contains(fresh[i]);
    const SearchBudget own = hasty ? SearchBudget::ofHub(0) : budget;
    std::optional<Waypoints>& motion = trials.motions.at(fresh[i]);
    motion = motionOf(edges_[fresh[i]], own, Random(seed, fresh[i]));
    trials.isRepaired[fresh[i]] = motion ? 0 : 1;
    if (!motion) motion = repairOf(edges_[fresh[i]], own, Random(seed, fresh[i]));
  });
  return fresh;
}

std::optional<Waypoints> RoadmapSearch::between(const Configuration& start, const Configuration& goal,
                                                std::optional<int> goalClass, const SearchBudget& budget,
                                                Random& random) {
  ends_ = {start, goal};
  attachments_.clear();
  edges_.resize(data_.graph.edges.size());
  attach(0, budget);
  if (goalClass)
    attachClass(*goalClass);
  else
    attach(1, budget);
  const std::uint32_t seed = random.seed();
  const int vertices = firstEnd_ + 2 + static_cast<int>(attachments_.size());
  constexpr double kDeferredBeats = 30;
  Trials trials{{}, {}, std::vector<char>(edges_.size())};
  auto& motions = trials.motions;
  // Clutter that cuts many ways is quicker to get round by a shortcut.
  const int ways = budget.roadmapWays / (straightens_ && !search_.cell.scene.clutter.empty() ? 4 : 1);
  for (int attempt = 0; attempt < ways && !search_.stop(); ++attempt) {
    const auto way = quickestWay(edges_, vertices, firstEnd_, firstEnd_ + 1);
    if (!way) break;
    const std::vector<int> fresh = tryEdges(*way, budget, seed, trials);
    Waypoints path;
    bool whole = true;
    for (const auto& [edge, backwards] : *way) {
      if (const auto& motion = motions.at(edge)) {
        append(path, backwards ? reversed(*motion) : *motion);
        continue;
      }
      whole = false;
      // Another patch is a quicker bet than a long search for this transit, which gets its turn if none works.
      if (edges_[edge].kind == Edge::Kind::Attachment && budget.scale == 1 && trials.deferred.insert(edge).second) {
        edges_[edge].seconds += kDeferredBeats * search_.cell.robot.beat();
        motions.erase(edge);
      } else {
        remove(edge);
      }
    }
    wasRepaired_ =
        std::ranges::any_of(*way, [&](const Crossing& crossing) { return trials.isRepaired[crossing.edge] != 0; });
    if (whole) return path;
    // What is known to work is preferred to a new guess that is only a little better.
    for (const int edge : fresh)
      if (edges_[edge].kind == Edge::Kind::Attachment && motions.contains(edge)) edges_[edge].seconds /= 3;
  }
  return std::nullopt;
}

/// Holds that twice cannot slide on from an end are not worth a try for each further port.
void RoadmapSearch::remove(int edge) {
  edges_[edge].seconds = INFINITY;
  const int vertex = edges_[edge].from;
  if (edges_[edge].kind != Edge::Kind::Slide || vertex < firstEnd_ ||
      ++attachments_[vertex - firstEnd_ - 2].failures < 2)
    return;
  for (Edge& other : std::span(edges_).subspan(data_.graph.edges.size()))
    if (other.from == vertex || other.to == vertex) other.seconds = INFINITY;
}

bool RoadmapSearch::isAttached(int end) const {
  const auto isAlive = [&](int vertex, Edge::Kind kind) {
    return std::any_of(edges_.begin() + std::ssize(data_.graph.edges), edges_.end(), [&](const Edge& edge) {
      return edge.kind == kind && (edge.from == vertex || edge.to == vertex) && std::isfinite(edge.seconds);
    });
  };
  return std::any_of(edges_.begin() + std::ssize(data_.graph.edges), edges_.end(), [&](const Edge& edge) {
    if (edge.from != firstEnd_ + end || !std::isfinite(edge.seconds)) return false;
    const Site& site = siteOf(edge.to);
    return std::ranges::binary_search(data_.mainPatches, Site{site.level, site.patch}) &&
           (attachmentOf(edge.to) == nullptr || isAlive(edge.to, Edge::Kind::Slide));
  });
}

std::vector<RoadmapSearch::Attachment> RoadmapSearch::attachmentsAt(const Pose& pose,
                                                                    const SearchBudget& budget) const {
  const CellModel& cell = search_.cell;
  const PlacementGrid& grid = data_.graspable.grid;
  const std::vector<LevelRoadmap>& levels = data_.roadmap.levels;
  const auto level = std::ranges::find(levels, cell.resting.levelOf(pose), &LevelRoadmap::level);
  if (level == levels.end()) return {};
  const Vector3 at = cell.resting.coordinates(pose, level->level.placementClass);
  std::vector<std::pair<double, Site>> nearest;
  for (int patch = 0; patch < std::ssize(level->patches); ++patch) {
    std::pair<double, Site> best{INFINITY, {static_cast<int>(level - levels.begin()), patch}};
    for (int node = 0; node < std::ssize(level->patches[patch].nodes); ++node)
      if (const double distance = grid.squaredDistance(grid.coordinates(level->patches[patch].nodes[node].cell), at);
          distance < best.first)
        std::tie(best.first, best.second.node) = std::pair(distance, node);
    nearest.push_back(best);
  }
  std::ranges::sort(nearest);
  nearest.resize(std::min<std::size_t>(nearest.size(), budget.attachments));
  std::vector<Attachment> found;
  for (const auto& [distance, site] : nearest) {
    const Patch& patch = level->patches[site.patch];
    const ClosedChain chain = motions_.chainOf(patch);
    Configuration held = motions_.seedAt(patch, site.node);
    held.object = pose;
    if (chain.project(held) && chain.isRegular(held) && cell.checker().isFree(held, Scope::transfer()))
      found.push_back({site, held});
  }
  return found;
}

void RoadmapSearch::attach(int end, const SearchBudget& budget) {
  const CellModel& cell = search_.cell;
  const int earlier = static_cast<int>(attachments_.size());
  for (Attachment& attachment : attachmentsAt(ends_[end].object, budget)) {
    const int vertex = firstEnd_ + 2 + static_cast<int>(attachments_.size());
    const Site& site = attachment.nearest;
    const Patch& patch = data_.roadmap.patchOf(site);
    // Holds that come from far off are the likelier to fail.
    const double risk = estimateSlide(cell.robot, attachment.held, motions_.seedAt(patch, site.node));
    edges_.push_back({Edge::Kind::Attachment, firstEnd_ + end, vertex, 0,
                      estimateTransit(cell.robot, ends_[end], attachment.held) + risk});
    for (auto [port, last] = data_.graph.portsOf(site.level, site.patch); port < last; ++port)
      edges_.push_back({Edge::Kind::Slide, vertex, port, 0,
                        estimateSlide(cell.robot, attachment.held, motions_.seedAt(patch, siteOf(port).node))});
    for (int other = 0; other < earlier; ++other)
      if (const auto& [nearest, held, failures] = attachments_[other];
          nearest.level == site.level && nearest.patch == site.patch)
        edges_.push_back(
            {Edge::Kind::Slide, firstEnd_ + 2 + other, vertex, 0, estimateSlide(cell.robot, held, attachment.held)});
    attachments_.push_back(std::move(attachment));
  }
}

void RoadmapSearch::attachClass(int placementClass) {
  for (int port = 0; port < firstEnd_; ++port)
    if (const Site& site = siteOf(port); data_.roadmap.levels[site.level].level.placementClass == placementClass)
      edges_.push_back(
          {Edge::Kind::Attachment, firstEnd_ + 1, port, 0,
           estimateTransit(search_.cell.robot, ends_[1], motions_.seedAt(data_.roadmap.patchOf(site), site.node))});
}

const RoadmapSearch::Attachment* RoadmapSearch::attachmentOf(int vertex) const {
  return vertex < firstEnd_ ? nullptr : &attachments_[vertex - firstEnd_ - 2];
}

const Site& RoadmapSearch::siteOf(int vertex) const {
  const Attachment* attachment = attachmentOf(vertex);
  return attachment != nullptr ? attachment->nearest : data_.graph.ports[vertex];
}

std::optional<Configuration> RoadmapSearch::stateOf(int vertex) const {
  const Attachment* attachment = attachmentOf(vertex);
  return attachment != nullptr ? attachment->held : motions_.stateAt(data_.roadmap, siteOf(vertex));
}

std::optional<Waypoints> RoadmapSearch::motionOf(const Edge& edge, const SearchBudget& budget, Random random) const {
  if (edge.kind == Edge::Kind::Slide) return slideOf(edge, budget, random);
  if (edge.kind == Edge::Kind::Transit) {
    auto path = motions_.transit(data_.roadmap, data_.roadmap.levels[siteOf(edge.from).level].transits[edge.index]);
    return path && isValidTransit(search_, *path, 0) ? path : std::nullopt;
  }
  if (edge.kind == Edge::Kind::Transfer) {
    const Waypoints& motion = data_.roadmap.transfers[edge.index].motion;
    return isValidTypeB(search_, motion) ? std::optional(motion) : std::nullopt;
  }
  const auto held = stateOf(edge.to);
  if (!held) return std::nullopt;
  Configuration end = ends_[edge.from - firstEnd_];
  end.object = held->object;
  if (!search_.cell.checker().isFree(end, {}) || (search_.filter && !search_.filter(end))) return std::nullopt;
  Waypoints path = planTransit(search_, end, *held, budget, random).path;
  return path.empty() ? std::nullopt : std::optional(std::move(path));
}

std::optional<Waypoints> RoadmapSearch::slideOf(const Edge& edge, const SearchBudget& budget, Random& random) const {
  const auto from = stateOf(edge.from);
  const auto to = stateOf(edge.to);
  if (!from || !to) return std::nullopt;
  if (auto straight = straightens_ ? planners_.slideStraight(*from, *to, budget, random) : std::nullopt)
    return straight;
  const Site& first = siteOf(edge.from);
  const auto stored = motions_.slide(data_.roadmap.levels[first.level].level, data_.roadmap.patchOf(first), first.node,
                                     siteOf(edge.to).node);
  if (!stored) return std::nullopt;
  auto path = planners_.slideStraight(*from, stored->front(), budget, random);
  const auto last = path ? planners_.slideStraight(stored->back(), *to, budget, random) : std::nullopt;
  const auto chain = last ? ClosedChain::at(search_.cell, stored->front()) : std::nullopt;
  if (!chain || !chain->allows(*stored, search_.filter)) return std::nullopt;
  append(*path, *stored);
  append(*path, *last);
  return path;
}

}  // namespace ompl::bimanual::detail
