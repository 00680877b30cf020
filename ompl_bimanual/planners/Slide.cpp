#include "ompl_bimanual/planners/Slide.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>

#include "ompl_bimanual/chain/Cover.h"
#include "ompl_bimanual/transit/Shortcut.h"

namespace ompl::bimanual::detail {
namespace {

class Slide {
 public:
  Slide(const Search& search, const Pose& from, const Pose& to, const SlideOptions& options)
      : search_(search), cell_(search.cell), from_(from), to_(to), options_(options) {}

  /// Through some poses on the way. Returns the transfers, or the number of the stretch that could not be covered.
  std::pair<std::optional<Transfers>, std::size_t> through(const std::vector<Pose>& poses) const {
    ObjectPath path{from_};
    std::vector<std::size_t> ends;
    for (std::size_t i = 0; i <= poses.size(); ++i) {
      const Pose& next = i < poses.size() ? poses[i] : to_;
      if (!isSame(path.back(), next)) {
        const ObjectPath stretch = straightPath(cell_, path.back(), next);
        path.insert(path.end(), stretch.begin() + 1, stretch.end());
      }
      ends.push_back(path.size() - 1);
    }
    Cover cover = coverPath(search_, path,
                            {.before = options_.before,
                             .after = options_.after,
                             .pool = queryPool(cell_),
                             .trials = options_.budget.pairs});
    if (!cover.stuckAt) return {std::move(cover.transfers), 0};
    return {std::nullopt, std::ranges::upper_bound(ends, *cover.stuckAt) - ends.begin()};
  }

  /// The shortest way over the grid, dropping each edge that turns out not to be coverable.
  std::optional<Transfers> overGrid(const GraspableSet& set, const Level& level) const {
    const int source = set.grid.cells();
    const int sink = source + 1;
    Graph graph = gridGraph(set, level);
    for (const auto& [vertex, pose] : {std::pair(source, &from_), {sink, &to_}})
      for (const auto& [component, cell, distance] :
           set.near(cell_, *pose, 24 * static_cast<std::size_t>(options_.budget.scale)))
        boost::add_edge(vertex, cell, 2 * distance, graph);
    std::vector<Graph::vertex_descriptor> next(sink + 1);
    for (int attempt = 0; attempt < 40 * options_.budget.scale && !search_.stop(); ++attempt) {
      boost::dijkstra_shortest_paths_no_color_map(graph, sink, boost::predecessor_map(next.data()));
      if (std::cmp_equal(next[source], source)) break;
      std::vector<int> route{source};
      std::vector<Pose> poses;
      while (route.emplace_back(static_cast<int>(next[route.back()])) != sink)
        poses.push_back(cell_.resting.poseAt(level, set.grid.coordinates(route.back())));
      auto [transfers, stretch] = through(poses);
      if (transfers) return transfers;
      boost::remove_edge(route[stretch], route[stretch + 1], graph);
    }
    return std::nullopt;
  }

  /// RRT-Connect over (x, y, θ), where a motion is valid if it can be covered.
  std::optional<Transfers> bySampling(const Level& level, Random& random) const {
    const Vector3 scale(2 / cell_.reach(), 2 / cell_.reach(), 1);
    const auto poseAt = [&](const Eigen::VectorXd& point) {
      return cell_.resting.poseAt(level, point.cwiseQuotient(scale));
    };
    const Vector3 first = cell_.resting.coordinates(from_, level.placementClass).cwiseProduct(scale);
    Vector3 last = cell_.resting.coordinates(to_, level.placementClass).cwiseProduct(scale);
    last.z() = nearestTurn(last.z(), first.z());
    if (options_.budget.scale > 1 && random.below(2) == 0)
      last.z() -= std::copysign(kTurn, last.z() - first.z());  // the long way round
    const LineTest covered = [&](const auto& a, const auto& b) {
      return std::abs(a.z() - b.z()) < 0.9 * kPi &&
             !coverPath(search_, straightPath(cell_, poseAt(a), poseAt(b)), {.trials = options_.budget.probePairs})
                  .stuckAt;
    };
    VectorProblem problem{cell_.workspace().min().cwiseProduct(scale), cell_.workspace().max().cwiseProduct(scale),
                          options_.range, covered,
                          [&](const auto& point) { return findHolds(search_, poseAt(point)).has_value(); }};
    problem.low.z() = std::min(first.z(), last.z()) - kPi / 2;
    problem.high.z() = std::max(first.z(), last.z()) + kPi / 2;
    auto path = connectVectors(problem, first, last, options_.budget.slideSamples, random, search_.stop);
    if (!path) return std::nullopt;
    dropCorners(*path, covered);
    std::vector<Pose> poses;
    std::transform(path->begin() + 1, path->end() - 1, std::back_inserter(poses), poseAt);
    return through(poses).first;
  }

 private:
  using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                                      boost::property<boost::edge_weight_t, double>>;

  /// Edges cost more near the boundary of a component, where holds are few and short-lived.
  static Graph gridGraph(const GraspableSet& set, const Level& level) {
    std::vector<int> owners(set.grid.cells(), -1);
    for (int index = 0; index < std::ssize(set.components); ++index)
      if (set.components[index].level == level)
        for (const int cell : set.components[index].cells) owners[cell] = index;
    Graph graph(owners.size() + 2);
    for (int cell = 0; cell < set.grid.cells(); ++cell) {
      if (owners[cell] < 0) continue;
      int inside = 0;
      set.grid.forNeighbours(cell, [&](int other, int) { inside += owners[other] == owners[cell] ? 1 : 0; });
      set.grid.forNeighbours(cell, [&](int other, int axes) {
        if (other < cell && owners[other] == owners[cell])
          boost::add_edge(cell, other, std::sqrt(axes) * (4 - 3 * inside / 26.0), graph);
      });
    }
    return graph;
  }

  const Search& search_;
  const CellModel& cell_;
  const Pose& from_;
  const Pose& to_;
  const SlideOptions& options_;
};

}  // namespace

std::optional<Transfers> planSlide(const Search& search, const Pose& from, const Pose& to, const SlideOptions& options,
                                   Random& random) {
  const Slide slide(search, from, to, options);
  auto transfers = slide.through({}).first;
  const auto level = search.cell.resting.levelOf(from);
  if (!transfers && level && options.graspable != nullptr) transfers = slide.overGrid(*options.graspable, *level);
  if (!transfers && level) transfers = slide.bySampling(*level, random);
  return transfers;
}

}  // namespace ompl::bimanual::detail
