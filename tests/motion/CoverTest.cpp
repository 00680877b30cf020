#include "ompl_bimanual/motion/chain/Cover.h"

#include "ompl_bimanual/planning/certificate/Survey.h"
#include "ompl_bimanual/validity/replay/Replay.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {

TEST_CASE("a whole turn is covered by legs that meet, each a valid transfer", "[motion]") {
  const CellModel& cell = modelCell("stool")->model();
  const Search search{cell, *cell.grasping.grasps()};
  ObjectPath path;
  for (int step = 0; step <= 150; ++step) path.push_back(makePose({0, 0, 0}, {0, 0, 3 * kTurn * step / 150}));
  const Cover cover = coverPath(search, path, {.pool = queryPool(cell.robot)});
  REQUIRE(!cover.stuckAt);
  CHECK(cover.transfers.size() > 1);
  Pose reached = path.front();
  for (const Transfer& transfer : cover.transfers) {
    REQUIRE(isSame(transfer.motion.front().object, reached));
    Replay replay(cell, transfer.motion.front());
    REQUIRE(replay.begin(Segment::Kind::Transfer).empty());
    for (const Configuration& state : transfer.motion) REQUIRE(replay.moveTo(state).empty());
    reached = transfer.motion.back().object;
  }
  CHECK(isSame(reached, path.back()));
}

TEST_CASE("a cover stops where the path leaves the graspable set", "[motion]") {
  const CellModel& cell = modelCell("stool")->model();
  const Search search{cell, *cell.grasping.grasps()};
  const ObjectPath path = straightPath(cell, makePose({0.4, 0, 0}), makePose({0.8, -0.8, 0}));
  const std::size_t stuck = coverPath(search, path, {}).stuckAt.value();
  CHECK(findHolds(search, path[stuck]));
  CHECK(!findHolds(search, path.back()));
}

TEST_CASE("an arm with a spare joint uses it to pass an obstacle", "[motion]") {
  const Scratch scratch;
  scratch.write("arm.urdf", armOnRail());
  Scene scene = loadScene(scratch.scene("stool", "[0, -0.5, 1,", "[0, 0, -0.5, 1,"));
  const Pose from = makePose({-0.1, 0, 0});
  const Cell open(scene);
  const ObjectPath path = straightPath(open.model(), from, makePose({0.2, 0, 0}));
  const Search search{open.model(), *open.model().grasping.grasps()};
  HoldsAtPose holdsHere(search, from);
  const Transfer first = findTransfer(holdsHere, path, {}).value();
  HoldPair holds = first.holds.value();
  for (int a = 0; a < 2; ++a) holds[a].q = first.motion.front().arms[a];

  // A buffer on the rail, just short of where the base came to stand.
  const double began = first.motion.front().arms[0][0];
  const double ended = first.motion.back().arms[0][0];
  REQUIRE(ended > began + 0.03);
  scene.obstacles.push_back({"buffer", Shape::box({0.01, 0.05, 0.05}, makePose({ended + 0.085 - 0.01, 0.536, 0.1}))});
  scene.arms = loadScene(scratch.scene("stool", "[0, -0.5, 1,", "[-0.39, 0, -0.5, 1,")).arms;
  const Cell blocked(scene);
  REQUIRE(!blocked.model().fast.isFree(first.motion.back(), {}));
  const Search again{blocked.model(), search.grasps};
  HoldsAtPose same(again, from, {&holds, 1});
  const Transfer second = findTransfer(same, path, {}).value();
  CHECK(isSame(second.motion.front().arms[0], holds[0].q));
  CHECK(second.motion.back().arms[0][0] < ended - 0.015);
}

TEST_CASE("friction decides whether an object that cannot be lifted can be dragged", "[motion]") {
  const double friction = GENERATE(0.1, 1.5);
  Scene scene = modelScene("stool");
  scene.object.mass = 40;
  scene.supports[0].friction = friction;
  const Cell heavy(scene);
  const CellModel& cell = heavy.model();
  CHECK(!heavy.grasp(Pose::Identity()));
  const Cover cover =
      coverPath({cell, *cell.grasping.grasps()}, straightPath(cell, Pose::Identity(), makePose({0.1, 0, 0})), {});
  CHECK(cover.stuckAt.has_value() == (friction > 1));
}

TEST_CASE("a tipping object stays on its support, and a carried one clears it", "[motion]") {
  const CellPtr stool = modelCell("stool");
  const CellModel& cell = stool->model();
  const Pose from = makePose({0.1, 0.05, 0}, {0, 0, 0.3});
  for (const Pose& pose : flipPath(cell, from, placement(stool, "on_back"), 0))
    REQUIRE(cell.object.hull.lowest(pose) == Approx(0).margin(1e-9));
  const ObjectPath carried = flipPath(cell, from, placement(stool, "on_back"), 0.02);
  for (std::size_t i = 1; i + 1 < carried.size(); ++i) REQUIRE(cell.object.hull.lowest(carried[i]) > 0.002);
}

TEST_CASE("a divider splits the graspable set, and a bare table does not", "[motion]") {
  const bool divided = GENERATE(false, true);
  Scene scene = modelScene("stool");
  if (divided) scene.obstacles.push_back({"divider", Shape::box({0.03, 2, 0.06}, makePose({0, 0, 0.03}))});
  scene.object.noRest = {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, -1}};  // upside down only
  const Cell built(scene);
  const CellModel& cell = built.model();
  const GraspableSet set = surveyGrid({cell, *cell.grasping.grasps()}, gridFor(cell), {}).value().set;
  const auto sideOf = [&](double x) { return set.near(cell, makePose({x, 0, 0.45}, {kPi, 0, 0}), 1).at(0).component; };
  CHECK((sideOf(-0.3) != sideOf(0.3)) == divided);
}

}  // namespace ompl::bimanual::test
