#include "ompl_bimanual/chain/GraspableSet.h"

#include <boost/pending/disjoint_sets.hpp>
#include <numeric>

#include "ompl_bimanual/chain/ClosedChain.h"
#include "ompl_bimanual/chain/Cover.h"
#include "ompl_bimanual/scene/SceneRules.h"
#include "ompl_bimanual/util/Parallel.h"
#include "ompl_bimanual/verdicts/Obstructions.h"

namespace ompl::bimanual::detail {
namespace {

/// Finds the components of one level.
class LevelSurvey {
 public:
  LevelSurvey(const Search& search, const PlacementGrid& grid, const Level& level)
      : search_(search),
        grid_(grid),
        level_(level),
        witnesses_(grid.cells()),
        links_(grid.cells(), -1),
        sets_(grid.cells()) {}

  std::vector<Component> run() {
    // A task is a slab of one x. What it does depends on no other slab, so the threads cannot change the result.
    parallelFor(grid_.size.x(), [&](int x) {
      const int cells = grid_.size.y() * grid_.size.z();
      for (int cell = x * cells; cell < (x + 1) * cells && !search_.stop(); ++cell) survey(cell);
    });
    for (int cell = 0; cell < grid_.cells(); ++cell)
      if (links_[cell] >= 0) sets_.union_set(cell, links_[cell]);
    for (int axes = 1; axes <= 3; ++axes)
      for (int cell = 0; cell < grid_.cells() && !search_.stop(); ++cell)
        if (witnesses_[cell])
          grid_.forNeighbours(cell, [&](int other, int differing) {
            if (differing == axes && other < cell) join(other, cell);
          });
    return collect();
  }

 private:
  Pose poseOf(int cell) const { return search_.cell.resting.poseAt(level_, grid_.coordinates(cell)); }

  void survey(int cell) {
    const Eigen::Array3i at = grid_.indices(cell);
    const std::array earlier{grid_.cellAt(at - Eigen::Array3i(0, 1, 0)), at.z() > 0 ? cell - 1 : -1};
    std::vector<HoldPair> hints;
    for (const int other : earlier)
      if (other >= 0 && witnesses_[other]) hints.push_back(*witnesses_[other]);
    const auto holds = findHolds(search_, poseOf(cell), hints);
    if (!holds) return;
    witnesses_[cell] = std::make_unique<HoldPair>(*holds);
    for (const int other : earlier)
      if (links_[cell] < 0 && other >= 0 && witnesses_[other] && slidesOnOneHold(other, cell)) links_[cell] = other;
  }

  /// The quick way to join two cells that have the same holds: both ends are known to be good.
  bool slidesOnOneHold(int from, int to) const {
    const HoldPair& first = *witnesses_[from];
    const HoldPair& last = *witnesses_[to];
    for (int a = 0; a < 2; ++a)
      if (first[a].grasp != last[a].grasp || first[a].branch != last[a].branch) return false;
    const ClosedChain chain(search_.cell, {search_.grasps[0][first[0].grasp], search_.grasps[1][first[1].grasp]},
                            {first[0].branch, first[1].branch});
    const std::array grips{chain.grasp(0).grip, chain.grasp(1).grip};
    const Configuration end{poseOf(to), {last[0].q, last[1].q}, grips};
    const auto states = chain.track({poseOf(from), {first[0].q, first[1].q}, grips}, end.object, &end);
    return states && chain.realise(*states, search_.filter);
  }

  void join(int from, int to) {
    if (!witnesses_[from] || sets_.find_set(from) == sets_.find_set(to)) return;
    if (slidesOnOneHold(from, to)) {
      sets_.union_set(from, to);
      return;
    }
    const ObjectPath path = straightPath(search_.cell, poseOf(from), poseOf(to));
    if (!coverPath(search_, path, {.trials = 30}, std::array{*witnesses_[from], *witnesses_[to]}).stuckAt)
      sets_.union_set(from, to);
  }

  std::vector<Component> collect() {
    std::vector<Component> components;
    std::map<int, std::size_t> indices;
    for (int cell = 0; cell < grid_.cells(); ++cell) {
      if (!witnesses_[cell]) continue;
      const auto [entry, isNew] = indices.try_emplace(static_cast<int>(sets_.find_set(cell)), components.size());
      if (isNew) components.push_back({level_, {}});
      components[entry->second].cells.push_back(cell);
    }
    std::ranges::stable_sort(components, std::greater{}, [](const Component& c) { return c.cells.size(); });
    return components;
  }

  const Search& search_;
  const PlacementGrid& grid_;
  Level level_;
  std::vector<std::unique_ptr<HoldPair>> witnesses_;
  std::vector<int> links_;  // for each cell, an earlier one that it is joined to, or -1
  boost::disjoint_sets_with_storage<> sets_;
};

void markSpecks(std::vector<Component>& components) {
  std::map<int, const Component*> largest;
  for (const Component& component : components) {
    const Component*& known = largest[component.level.placementClass];
    if (known == nullptr || component.cells.size() > known->cells.size()) known = &component;
  }
  for (Component& component : components)
    component.isSpeck =
        component.cells.size() < GraspableSet::kLeastCells && largest[component.level.placementClass] != &component;
}

}  // namespace

int GraspableSet::nearestCell(const Component& component, const Vector3& coordinates) const {
  return std::ranges::min(component.cells, {},
                          [&](int cell) { return grid.squaredDistance(grid.coordinates(cell), coordinates); });
}

std::vector<GraspableSet::Neighbour> GraspableSet::near(const CellModel& cell, const Pose& pose,
                                                        std::size_t count) const {
  std::vector<Neighbour> found;
  const auto level = cell.resting.levelOf(pose);
  if (!level) return found;
  const Vector3 coordinates = cell.resting.coordinates(pose, level->placementClass);
  for (int index = 0; index < std::ssize(components); ++index)
    if (components[index].level == *level)
      for (const int gridCell : components[index].cells)
        found.push_back({index, gridCell, std::sqrt(grid.squaredDistance(grid.coordinates(gridCell), coordinates))});
  count = std::min(count, found.size());
  std::ranges::partial_sort(found, found.begin() + static_cast<std::ptrdiff_t>(count), {},
                            [](const Neighbour& n) { return std::pair(n.distance, n.cell); });
  found.resize(count);
  return found;
}

PlacementGrid gridFor(const CellModel& cell) {
  const Settings& settings = cell.scene.settings;
  Eigen::AlignedBox3d supported;
  for (const Support& support : cell.scene.supports)
    for (const Vector3& corner : enclosingPoints(std::array{Shape::box(support.size, support.pose)}))
      supported.extend(corner);
  const Eigen::AlignedBox3d workspace = cell.workspace();
  const double step = settings.gridStep.value_or(cell.reach() / 6);
  // One cell lies midway between the shoulders, where flips are likeliest to work.
  const Vector2 anchor = (cell.arm(0).reach.shoulder + cell.arm(1).reach.shoulder).head<2>() / 2;
  const Eigen::Array2d low = ((supported.min().cwiseMax(workspace.min()).head<2>() - anchor) / step).array().ceil();
  const Eigen::Array2d high = ((supported.max().cwiseMin(workspace.max()).head<2>() - anchor) / step).array().floor();
  const Eigen::Array2d count = (high - low + 1).max(0);
  const auto levels = static_cast<double>(cell.resting.classes().size() * cell.resting.tops().size());
  if (const double total = count.prod() * settings.gridAngles * std::max(1.0, levels); total > kMostGridCells)
    rethrowLocated(
        cell.scene,
        FieldError("settings.grid_step",
                   fmt::format("a step of {:.3g} m makes {:.0f} grid cells, past the limit of {}; make it larger", step,
                               total, kMostGridCells)));
  return {anchor + step * low.matrix(),
          step,
          {static_cast<int>(count.x()), static_cast<int>(count.y()), settings.gridAngles}};
}

std::optional<GraspableSet> findGraspableSet(const Search& search, const PlacementGrid& grid,
                                             const Progress& progress) {
  const Resting& resting = search.cell.resting;
  std::vector<Level> levels;
  for (int placementClass = 0; placementClass < std::ssize(resting.classes()); ++placementClass)
    for (const double top : resting.tops()) levels.push_back({placementClass, top});
  std::vector<std::vector<Component>> found(levels.size());
  std::mutex reporting;
  int done = 0;
  parallelFor(levels.size(), [&](std::size_t i) {
    found[i] = LevelSurvey(search, grid, levels[i]).run();
    const std::scoped_lock lock(reporting);
    if (progress && !search.stop()) progress(fmt::format("graspable sets: {} of {}", ++done, levels.size()));
  });
  if (search.stop()) return std::nullopt;
  GraspableSet set{grid, {}};
  for (const auto& components : found)
    set.components.insert(set.components.end(), components.begin(), components.end());
  markSpecks(set.components);
  return set;
}

std::string whyUngraspable(const Search& search, const PlacementGrid& grid, int placementClass) {
  const CellModel& cell = search.cell;
  if (const auto why = whyNoGraspFits(cell)) return *why;
  for (int a = 0; a < 2; ++a)
    if (search.grasps[a].empty())
      return fmt::format("{} has no grasp that it can close on and back off from", cell.arm(a).name);
  const auto testsPassed = [&](const Pose& pose) {
    if (!cell.resting.isStable(pose)) return 0;
    if (!cell.checker().isFree(cell.home(pose), Scope::onlyObject())) return 1;
    HoldsAtPose holdsHere(search, pose);
    if (holdsHere.count(0, 1) == 0 || holdsHere.count(1, 1) == 0) return 2;
    return holdsHere.hasUsableHold(0) && holdsHere.hasUsableHold(1) ? 4 : 3;
  };
  int most = 0;
  for (const double top : cell.resting.tops())
    for (int gridCell = 0; gridCell < grid.cells() && !search.stop(); ++gridCell)
      most = std::max(most, testsPassed(cell.resting.poseAt({placementClass, top}, grid.coordinates(gridCell))));
  return std::array{"no support near both arms is large enough for it to rest on",
                    "wherever it rests near both arms, it collides",
                    "nowhere can both arms reach a grasp that keeps the gripper above the support",
                    "wherever both arms reach a grasp, one of them collides, is singular or cannot back off",
                    "wherever each arm has a grasp, the arms collide with each other"}[most];
}

}  // namespace ompl::bimanual::detail
