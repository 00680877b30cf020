#include "ompl_bimanual/motion/chain/Motion.h"
#include "ompl_bimanual/motion/chain/Transfer.h"
#include "ompl_bimanual/motion/transit/Transit.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("an arm's holds along a path follow it, are free, and come cheapest first", "[motion]") {
  const CellModel& cell = modelCell("stool")->model();
  const Search search{cell, *cell.grasping.grasps()};
  const int arm = GENERATE(0, 1);
  const ObjectPath path = straightPath(cell, Pose::Identity(), makePose({0.08, 0, 0}, {0, 0, 0.2}));
  REQUIRE(path.size() <= 3);  // longer ones are priced again by their whole tracks
  HoldsAtPose here(search, path.front());
  const HoldOptions options{.pool = 1 << 20};
  HoldsAlongPath holds(here, arm, path, options);
  int good = 0;
  for (double last = 0; good < 20 && std::isfinite(holds.nextSurcharge());) {
    HoldAlongPath& next = holds.admitNext();
    CHECK(std::exchange(last, next.cost) <= next.cost);
    if (!holds.isGood(next)) continue;
    ++good;
    for (std::size_t i = 0; i < path.size(); ++i) {
      CHECK(isNear(cell.arm(arm).toolPose(next.joints[i]), path[i] * holds.grasp(next).tool, 1e-6, 1e-6));
      CHECK(cell.arm(arm).withinLimits(next.joints[i]));
      const Hold there{holds.hold(next).grasp, holds.hold(next).branch, next.joints[i]};
      CHECK(cell.exact().isFree(search.holding(arm, there, path[i]), Scope::oneArm(arm, false)));
    }
  }
  CHECK(good == 20);
}

TEST_CASE("a search for holds that fails says at which test", "[motion]") {
  const auto [mass, y, expected] = GENERATE(table<double, double, HoldFailure>(
      {{2.4, 0.9, HoldFailure::SecondArm}, {2.4, -0.9, HoldFailure::FirstArm}, {60, 0, HoldFailure::TooWeak}}));
  Scene scene = modelScene("stool");
  scene.object.mass = mass;
  const Cell cell(scene);
  const Search search{cell.model(), *cell.model().grasping.grasps()};
  HoldsAtPose here(search, Pose::Identity());
  HoldFailure failure = HoldFailure::ObjectBlocked;
  CHECK(!findTransfer(here, straightPath(cell.model(), here.pose(), makePose({0.3, y, 0.05})),
                      {.mustCarry = true, .failure = &failure}));
  CHECK(failure == expected);
}

TEST_CASE("a path with no modes is split into its transits and its transfer, and their parts merge again", "[motion]") {
  const CellModel& cell = modelCell("stool")->model();
  Search search{cell, *cell.grasping.grasps()};
  HoldsAtPose here(search, Pose::Identity());
  const Pose to = makePose({0.15, 0, 0});
  const Transfer slide = findTransfer(here, straightPath(cell, here.pose(), to), {}).value();
  Random random(1);
  const Waypoints path = joinTransfers(search, cell.home(here.pose()), {slide}, cell.home(to), {}, random).value();

  const Motions motions = motionsAlong(cell, path);
  REQUIRE(motions.size() == 3);
  CHECK(motions[0].mode.kind() == Segment::Kind::Transit);
  CHECK(motions[2].mode.kind() == Segment::Kind::Transit);
  CHECK(motions[1].path.size() == slide.motion.size());
  const HoldMode chosen = HoldMode::of(search.grasps, slide.holds.value());
  for (int a = 0; a < 2; ++a) {
    CHECK(motions[1].mode.arms[a].value().branch == chosen.arms[a].value().branch);
    CHECK(isNear(motions[1].mode.arms[a].value().grasp.tool, chosen.arms[a].value().grasp.tool, 1e-6, 1e-6));
  }
  CHECK(!motions[1].mode.holdsAt(search, path.back()));
  CHECK(chosen.measuredAt(cell, slide.motion.back()).holdsAt(search, slide.motion.back()).value()[1].grasp ==
        slide.holds.value()[1].grasp);

  Motions lines;
  for (const auto& [mode, own] : motions)
    for (std::size_t i = 1; i < own.size(); ++i) lines.push_back({mode, {own[i - 1], own[i]}});
  CHECK(merged(cell, lines).size() == 3);
  CHECK(pathOf(merged(cell, lines)).size() == path.size());
}

}  // namespace ompl::bimanual::test
