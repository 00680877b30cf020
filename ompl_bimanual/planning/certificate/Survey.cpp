#include "ompl_bimanual/planning/certificate/Survey.h"

#include <boost/pending/disjoint_sets.hpp>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/planning/verdicts/Obstructions.h"

namespace ompl::bimanual::detail {
namespace {

/// The grid points of one level between two values of x.
///
/// A search finds holds at one point. They are then tried on the points around, many at a time, which settles most.
class Slab {
 public:
  Slab(const Search& search, const PlacementGrid& grid, const Level& level, int firstX, int endX)
      : search_(search), grid_(grid), level_(level), first_(firstX * grid.size.y() * grid.size.z()) {
    triesLeft_.resize(static_cast<std::size_t>(endX - firstX) * grid.size.y() * grid.size.z());
  }

  Witnesses survey() {
    const int end = first_ + static_cast<int>(triesLeft_.size());
    for (int point = first_; point < end && !search_.stopsAt(point); ++point)
      triesLeft_[point - first_] =
          search_.cell.validator.canRest(poseOf(point)) && !search_.cell.resting.isInNest(poseOf(point)) ? kTries
                                                                                                         : kSettled;
    for (int point = first_; point < end && !search_.stop(); ++point) {
      if (std::exchange(triesLeft_[point - first_], kSettled) == kSettled) continue;
      if (const auto holds = findHoldsAtRest(search_, poseOf(point), spanOf(hintsAt(point)))) spread(point, *holds);
    }
    return std::move(found_);
  }

 private:
  /// Holds from nearby that may fail at a point, before it is left to a search of its own.
  static constexpr std::int8_t kTries = 3;
  static constexpr std::int8_t kSettled = -1;

  Pose poseOf(int point) const { return search_.cell.resting.poseAt(level_, grid_.coordinates(point)); }

  boost::container::static_vector<HoldPair, 6> hintsAt(int point) const {
    boost::container::static_vector<HoldPair, 6> hints;
    grid_.forNeighbours(point, 1, [&](int other) {
      if (const auto known = found_.find(other); known != found_.end()) hints.push_back(known->second);
    });
    return hints;
  }

  void spread(int root, const HoldPair& holds) {
    found_.emplace(root, holds);
    std::vector<int> tried{root};
    std::vector<std::pair<int, HoldPair>> waiting;
    const auto offerAround = [&](int point, const HoldPair& there) {
      grid_.forNeighbours(point, [&](int other, int axes) {
        if ((axes > 1 && point != root) || other < first_ || other - first_ >= std::ssize(triesLeft_) ||
            triesLeft_[other - first_] <= 0 || std::ranges::count(tried, other) > 0)
          return;
        --triesLeft_[other - first_];
        waiting.emplace_back(tried.emplace_back(other), there);
      });
    };
    offerAround(root, holds);
    for (std::size_t next = 0; next < waiting.size() && !search_.stop();) {
      Batch<Pose> poses;
      Batch<HoldPair> moved;
      const std::size_t first = next;
      for (; next < waiting.size() && moved.size() < kMostReleases; ++next) {
        poses.push_back(poseOf(waiting[next].first));
        moved.push_back(waiting[next].second);
      }
      for (BatchMask usable = moveHolds(search_, {moved.data(), moved.size()}, spanOf(poses)); usable != 0;) {
        const int i = takeBit(usable);
        const int point = waiting[first + i].first;
        triesLeft_[point - first_] = kSettled;
        found_.emplace(point, moved[i]);
        offerAround(point, moved[i]);
      }
    }
  }

  const Search& search_;
  const PlacementGrid& grid_;
  const Level& level_;
  int first_;
  std::vector<std::int8_t> triesLeft_;
  Witnesses found_;
};

Witnesses surveyLevel(const Search& search, const PlacementGrid& grid, const Level& level) {
  if (level.nest) {
    const Pose& pose = search.cell.scene.nests[*level.nest].pose;
    const auto holds =
        grid.points() > 0 && search.cell.validator.canRest(pose) ? findHoldsAtRest(search, pose) : std::nullopt;
    return holds ? Witnesses{{0, *holds}} : Witnesses();
  }
  // What a slab finds depends on no other slab, so the threads cannot change the result.
  constexpr int kThickness = 4;
  std::vector<Witnesses> slabs((grid.size.x() + kThickness - 1) / kThickness);
  parallelFor(static_cast<int>(slabs.size()), [&](int i) {
    slabs[i] = Slab(search, grid, level, i * kThickness, std::min((i + 1) * kThickness, grid.size.x())).survey();
  });
  Witnesses all;
  for (Witnesses& slab : slabs) all.merge(slab);
  return all;
}

std::vector<Component> neighbourhoods(const PlacementGrid& grid, const Level& level, const Witnesses& witnesses) {
  std::vector<bool> graspable(grid.points());
  boost::disjoint_sets_with_storage<> sets(grid.points());
  for (const auto& witness : witnesses) {
    graspable[witness.first] = true;
    grid.forNeighbours(witness.first, [&](int other, int /*axes*/) {
      if (graspable[other]) sets.union_set(witness.first, other);
    });
  }
  std::vector<Component> components;
  std::map<std::size_t, std::size_t> indices;
  for (const auto& [point, holds] : witnesses) {
    const auto [entry, isNew] = indices.try_emplace(sets.find_set(point), components.size());
    if (isNew) components.push_back({level, {}});
    components[entry->second].points.push_back(point);
  }
  return components;
}

}  // namespace

PlacementGrid gridFor(const CellModel& cell) {
  const Settings& settings = cell.scene.settings;
  Eigen::AlignedBox3d supported;
  for (const Support& support : cell.scene.supports)
    for (const Vector3& corner : enclosingPoints(std::array{Shape::box(support.size, support.pose)}))
      supported.extend(corner);
  const Eigen::AlignedBox3d workspace = cell.workspace();
  const double step = settings.gridStep.value_or(cell.robot.reach() / 6);
  // One point lies midway between the shoulders, where flips are likeliest to work.
  const Vector2 anchor = (cell.arm(0).reach.shoulder + cell.arm(1).reach.shoulder).head<2>() / 2;
  const Eigen::Array2d low = ((supported.min().cwiseMax(workspace.min()).head<2>() - anchor) / step).array().ceil();
  const Eigen::Array2d high = ((supported.max().cwiseMin(workspace.max()).head<2>() - anchor) / step).array().floor();
  const Eigen::Array2d count = (high - low + 1).max(0);
  const auto levels = static_cast<double>(cell.resting.classes().size() * cell.resting.tops().size());
  if (const double total = count.prod() * settings.gridAngles * std::max(1.0, levels); total > kMostGridPoints)
    rethrowLocated(
        cell.scene,
        FieldError("settings.grid_step",
                   fmt::format("a step of {:.3g} m makes {:.0f} grid points, past the limit of {}; make it larger",
                               step, total, kMostGridPoints)));
  return {anchor + step * low.matrix(),
          step,
          {static_cast<int>(count.x()), static_cast<int>(count.y()), settings.gridAngles}};
}

std::optional<Survey> surveyGrid(const Search& search, const PlacementGrid& grid, const Progress& progress) {
  const Resting& resting = search.cell.resting;
  Survey survey{{grid, {}}, {}};
  for (int placementClass = 0; placementClass < std::ssize(resting.classes()); ++placementClass)
    for (const double top : resting.tops()) survey.levels.push_back({{placementClass, top}, {}});
  for (const Nest& nest : search.cell.scene.nests)
    if (const auto level = resting.levelOf(nest.pose);
        level && std::ranges::count(survey.levels, *level, [](const auto& entry) { return entry.first; }) == 0)
      survey.levels.push_back({*level, {}});
  std::mutex reporting;
  int done = 0;
  parallelFor(survey.levels.size(), [&](std::size_t i) {
    survey.levels[i].second = surveyLevel(search, grid, survey.levels[i].first);
    const std::scoped_lock lock(reporting);
    if (progress && !search.stop()) progress(fmt::format("graspable sets: {} of {}", ++done, survey.levels.size()));
  });
  if (search.stop()) return std::nullopt;
  std::erase_if(survey.levels, [](const auto& entry) { return entry.second.empty(); });
  for (const auto& [level, witnesses] : survey.levels) survey.set.addLevel(neighbourhoods(grid, level, witnesses));
  for (int index = 0; index < std::ssize(survey.set.components); ++index) survey.set.components[index].group = index;
  return survey;
}

std::string whyUngraspable(const Search& search, const PlacementGrid& grid, int placementClass) {
  const CellModel& cell = search.cell;
  if (const auto why = whyNoGraspFits(cell)) return *why;
  for (int a = 0; a < 2; ++a)
    if (search.grasps[a].empty()) return whyNoGrasps(cell, a);
  const auto testsPassed = [&](const Pose& pose) {
    if (!cell.resting.isStable(pose)) return 0;
    if (!cell.validator.isValidForObject(pose)) return 1;
    HoldsAtPose holdsHere(search, pose);
    if (holdsHere.count(0, 1) == 0 || holdsHere.count(1, 1) == 0) return 2;
    return holdsHere.hasUsableHold(0) && holdsHere.hasUsableHold(1) ? 4 : 3;
  };
  int most = 0;
  for (const double top : cell.resting.tops())
    for (int point = 0; point < grid.points() && !search.stop(); ++point)
      most = std::max(most, testsPassed(cell.resting.poseAt({placementClass, top}, grid.coordinates(point))));
  return std::array{"no support near both arms is large enough for it to rest on",
                    "wherever it rests near both arms, it collides",
                    "nowhere can both arms reach a grasp that keeps the gripper above the support; let the object "
                    "overhang a support's edge, or lay it on a narrow stand",
                    "wherever both arms reach a grasp, one of them collides, is singular or cannot back off",
                    "wherever each arm has a grasp, the arms collide with each other"}[most];
}

}  // namespace ompl::bimanual::detail
