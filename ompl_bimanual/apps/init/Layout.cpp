#include "ompl_bimanual/apps/init/Layout.h"

#include "ompl_bimanual/apps/init/Trials.h"
#include "ompl_bimanual/base/Warnings.h"
#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/planning/query/QuerySearch.h"
#include "ompl_bimanual/planning/verdicts/Obstructions.h"
#include "ompl_bimanual/validity/collision/Surroundings.h"

namespace ompl::bimanual::detail {

namespace {

double inCentimetres(double metres) { return std::round(100 * metres) / 100 + 0.0; }

Support tableAt(const Vector3& top, double side) {
  return {"table",
          {inCentimetres(side), inCentimetres(side), 0.05},
          makePose({inCentimetres(top.x()), inCentimetres(top.y()), std::round(1e4 * top.z()) / 1e4 - 0.025})};
}

std::shared_ptr<const Arm> movedTo(const Arm& arm, double y) {
  const Vector3 shift = y * Vector3::UnitY() - arm.links.front().offset.translation();
  auto moved = std::make_shared<Arm>(arm);
  for (Link& link : moved->links)
    if (link.frame == 0) link.offset = shifted(link.offset, shift);
  for (Frame& frame : moved->frames)
    if (frame.parent == 0) frame.origin = shifted(frame.origin, shift);
  moved->reach.shoulder += shift;
  moved->twin.reset();
  return moved;
}

/// The likeliest come first.
std::vector<Layout> layoutsFor(const Scene& scene) {
  const Arm& arm = *scene.arms[0];
  const double reach = arm.reach.radius;
  Eigen::AlignedBox3d bounds;
  for (const Vector3& point : enclosingPoints(shapesOf(scene.object))) bounds.extend(point);
  const double size = bounds.sizes().norm();
  std::vector<Layout> layouts;
  const auto add = [&](double offset, const Support& table) {
    layouts.push_back({inCentimetres(offset), table, {}, 0, {}});
  };
  if (!arm.sharesRobot) {
    const double usual = std::min(0.89 * reach + 0.5 * arm.reach.wrist.norm(),
                                  0.62 * reach + 0.25 * size + 0.5 * arm.reach.wrist.norm());
    for (const double share : {1.0, 0.85, 1.2, 0.7}) add(share * usual, tableAt(Vector3::Zero(), 3.3 * reach));
    // A tall arm reaches a bench better than the floor.
    for (const double share : {1.2, 1.0, 1.45})
      add(share * usual, tableAt({0, 0, inCentimetres(arm.reach.shoulder.z() - 0.4 * reach)}, share * usual));
    return layouts;
  }
  const Vector3 middle = (arm.reach.shoulder + scene.arms[1]->reach.shoulder) / 2;
  const Vector3 across = (arm.reach.shoulder - middle).cross(Vector3::UnitZ()).normalized();
  const Vector3 front = across.x() + 0.01 * across.y() < 0 ? Vector3(-across) : across;
  // The robot's own table is the foot of the highest part that stands below the shoulders.
  double floor = middle.z() - reach;
  for (const Surrounding& link : stillLinksOf(arm))
    if (const double foot =
            std::ranges::min(surfaceOf(link.shapes).vertices, {}, [](const Vector3& p) { return p.z(); }).z();
        foot < middle.z() - 0.2 * reach)
      floor = std::max(floor, foot);
  for (const double top : {floor, inCentimetres(middle.z() - 0.5 * reach), inCentimetres(middle.z() - 0.8 * reach)})
    for (const double ahead : {0.75, 0.45, 1.0})
      add(0, tableAt(Vector3(middle.x(), middle.y(), top) + ahead * reach * front, reach + size / 2));
  return layouts;
}

class Trial {
 public:
  Trial(const CellPtr& cell, const Support& table)
      : sharedCell_(cell),
        cell_(cell->model()),
        table_(table),
        search_{cell_, *cell_.grasping.grasps()},
        planners_(cell, {}, never) {}

  Pose poseOf(int placementClass, const Vector3& at) const {
    return cell_.resting.poseAt({placementClass, topOf(table_)}, at);
  }

  /// A few at which both arms can lift the object, from the table's middle outwards.
  std::vector<Vector3> placesOf(int placementClass, std::size_t most) const {
    std::vector<Vector3> places;
    for (const double out : {0.0, 0.25, -0.25, 0.5, -0.5, 0.75}) {
      for (const int degrees : {0, 90, 180, -90, 45, -45, 135, -135}) {
        const Vector3 at(inCentimetres(table_.pose.translation().x() + out * cell_.robot.reach()),
                         table_.pose.translation().y(), degrees * kPi / 180);
        const Pose pose = poseOf(placementClass, at);
        if (places.size() < most && cell_.checker().isFree(cell_.home(pose), {.margin = 0.01}) &&
            findHolds(search_, pose))
          places.push_back(at);
      }
    }
    return places;
  }

  bool joins(const Pose& from, const Pose& to) const {
    SearchMemory memory{Random(1)};
    const Problem problem{sharedCell_, cell_.home(from), cell_.home(to), {}, false, never, memory};
    Search search = search_;
    const Objective duration(problem, nullptr);
    const Ends ends = End::of(problem);
    return QuerySearch({ends, search, planners_, duration, SearchSettings::first(0, false)}, {}, Random(1))
        .findFirst()
        .has_value();
  }

  std::vector<Layout::Placement> run(const StopCondition& stop) const {
    constexpr int kMostClasses = 8;
    const auto named = [&](int index, const Vector3& at, const char* suffix = "") {
      return Layout::Placement{fmt::format("side_{}{}", index, suffix), cell_.resting.classes()[index].down, at};
    };
    const int count = std::min(kMostClasses, static_cast<int>(cell_.resting.classes().size()));
    std::vector<std::vector<Vector3>> places(count);
    parallelFor(count, [&](int index) { places[index] = placesOf(index, 3); });
    std::vector<Layout::Placement> best;
    for (int first = 0, tries = 0; first < count && tries < 2 && best.size() < 3; ++first) {
      if (places[first].empty()) continue;
      ++tries;
      const Pose from = poseOf(first, places[first][0]);
      const auto reached = [&](int index, std::size_t skipped) {
        return std::find_if(places[index].begin() + static_cast<std::ptrdiff_t>(skipped), places[index].end(),
                            [&](const Vector3& at) { return !stop() && joins(from, poseOf(index, at)); });
      };
      std::vector found{named(first, places[first][0])};
      for (int index = first + 1; index < count; ++index)
        if (const auto at = reached(index, 0); at != places[index].end()) found.push_back(named(index, *at));
      if (const auto at = found.size() == 1 ? reached(first, 1) : places[first].end(); at != places[first].end())
        found.push_back(named(first, *at, "_moved"));
      if (found.size() > best.size()) best = std::move(found);
    }
    return best;
  }

  std::string trouble() const {
    if (cell_.resting.classes().empty()) return "the object has no side on which it is stable";
    for (int a = 0; a < 2; ++a)
      if (search_.grasps[a].empty()) return whyNoGrasps(cell_, a);
    if (const auto places = placesOf(0, 1); !places.empty())
      return overloadAt(cell_, poseOf(0, places[0]), nullptr, never)
                 .value_or("both arms can grasp the object, but no way to move it was found") +
             "; check `mass`, `force` and `friction`";
    HoldsAtPose here(search_, poseOf(0, {table_.pose.translation().x(), table_.pose.translation().y(), 0}));
    if (const std::string collision = here.hasUsableHold(0) ? "" : commonCollision(here, 0); !collision.empty())
      return "the arm collides wherever it grasps the object, " + collision;
    return fmt::format(
        "in no layout that was tried can both arms grasp the object, which is {:.2f} m across for a reach of {:.2f} m; "
        "check its `scale`, or set `base` and the table yourself",
        2 * cell_.object.radius, cell_.robot.reach());
  }

 private:
  CellPtr sharedCell_;
  const CellModel& cell_;
  const Support& table_;
  Search search_;
  LocalPlanners planners_;
};

/// Fills in the layout's placements, or its trouble. Returns why it makes no valid cell, if it does not.
std::string tryOut(Scene scene, const StopCondition& stop, Layout& layout) try {
  scene.supports = {layout.table};
  if (layout.offset != 0)
    scene.arms = {movedTo(*scene.arms[0], layout.offset), movedTo(*scene.arms[1], -layout.offset)};
  WarningScope repeated;
  const auto cell = std::make_shared<Cell>(scene);
  repeated.take();
  const Trial tries(cell, layout.table);
  layout.classes = static_cast<int>(cell->placementClasses().size());
  layout.placements = tries.run(stop);
  if (layout.placements.size() >= 2) return {};
  layout.trouble = stop() ? "time ran out; raise --time-limit" : tries.trouble();
  layout.placements.clear();
  for (const PlacementClass& face : cell->placementClasses())
    layout.placements.push_back({fmt::format("side_{}", layout.placements.size()),
                                 face.down,
                                 {layout.table.pose.translation().x(), layout.table.pose.translation().y(), 0}});
  return {};
} catch (const InputError& error) {
  return error.what();
}

}  // namespace

Layout findLayout(const Scene& scene, const WorkOptions& options) {
  return runWithin(options, [&](const StopCondition& stop) {
    std::vector<Layout> layouts = layoutsFor(scene);
    std::vector<std::string> refusals(layouts.size());
    const auto atOnce = static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
    const Layout* best = nullptr;
    int tried = 0;
    // The results are taken in order, so the threads do not change which is chosen.
    for (std::size_t i = 0; i < layouts.size() && (best == nullptr || !stop()); ++i) {
      if (i % atOnce == 0)
        runTrials(std::min(atOnce, layouts.size() - i), i, options.progress, never, [&](std::size_t k) {
          refusals[i + k] = tryOut(scene, stop, layouts[i + k]);
          if (!refusals[i + k].empty()) return std::string("the arms cannot stand so");
          return layouts[i + k].trouble.empty()
                     ? fmt::format("{} placements are joined", layouts[i + k].placements.size())
                     : "no plan";
        });
      const Layout& layout = layouts[i];
      if (!refusals[i].empty() || (best != nullptr && !layout.trouble.empty())) continue;
      if (best == nullptr || !best->trouble.empty() || layout.placements.size() > best->placements.size())
        best = &layout;
      // Each further layout is a second or so, for a side or two more.
      if (best->trouble.empty() && std::ssize(best->placements) + tried++ >= std::min(6, best->classes)) break;
    }
    if (best == nullptr) throw InputError(refusals.front());
    return *best;
  });
}

}  // namespace ompl::bimanual::detail
