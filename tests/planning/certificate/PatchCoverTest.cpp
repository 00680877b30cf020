#include "ompl_bimanual/planning/certificate/PatchCover.h"

#include <boost/pending/disjoint_sets.hpp>

#include "ompl_bimanual/validity/replay/Replay.h"
#include "tests/support/Support.h"

namespace ompl::bimanual::test {
namespace {

/// One level of a small cell, with no transfer to start from.
struct LevelToCover {
  LevelRoadmap covered(const LevelRoadmap& stored, int round = 0) const {
    PatchCover cover(motions, 0, stored, survey.levels[0].second);
    cover.grow(round, Random(1));
    LevelRoadmap grown = stored;
    cover.writeTo(grown);
    return grown;
  }

  static std::set<int> pointsIn(const LevelRoadmap& level) {
    std::set<int> points;
    for (const Patch& patch : level.patches)
      for (const Patch::Node& node : patch.nodes) points.insert(node.point);
    return points;
  }

  Cell cell{loadScene(sourceFile("tests/formats/scene_1.yaml"))};
  Search search{cell.model(), *cell.model().grasping.grasps()};
  PlacementGrid grid = gridFor(cell.model());
  Survey survey = surveyGrid(search, grid, {}).value();
  StoredMotions motions{search, grid};
  LevelRoadmap bare{survey.levels[0].first, survey.set.pointsOn(survey.levels[0].first)};
};

}  // namespace

TEST_CASE_METHOD(LevelToCover, "PatchCover covers a level with few patches, whose slides join neighbours",
                 "[certificate]") {
  const LevelRoadmap level = covered(bare);
  const std::set<int> points = pointsIn(level);
  CHECK(std::ranges::includes(bare.points, points));
  CHECK(points.size() * 10 >= bare.points.size() * 9);
  CHECK(level.patches.size() * 3 < points.size());
  for (const Patch& patch : level.patches) {
    for (const Patch::Node& node : std::span(patch.nodes).subspan(1)) {
      const Vector3 parent = grid.coordinates(patch.nodes.at(node.parent).point);
      REQUIRE(grid.squaredDistance(parent, grid.coordinates(node.point)) < 3.001);
    }
  }
}

TEST_CASE_METHOD(LevelToCover, "PatchCover joins its patches by transits that the replay accepts", "[certificate]") {
  const Roadmap roadmap{{covered(bare)}, {}};
  const LevelRoadmap& level = roadmap.levels[0];
  boost::disjoint_sets_with_storage<> sets(level.patches.size());
  for (const StoredTransit& transit : level.transits) {
    REQUIRE(roadmap.pointOf(transit.from.value()) == roadmap.pointOf(transit.to));
    sets.union_set(transit.from->patch, transit.to.patch);
  }
  std::map<std::size_t, std::size_t> nodes;
  for (std::size_t patch = 0; patch < level.patches.size(); ++patch)
    nodes[sets.find_set(patch)] += level.patches[patch].nodes.size();
  CHECK(std::ranges::max(std::views::values(nodes)) * 10 >= bare.points.size() * 8);

  for (const StoredTransit& transit : std::span(level.transits).first(3)) {
    const Waypoints path = motions.transit(roadmap, transit).value();
    Replay replay(cell.model(), path.front());
    REQUIRE(replay.begin(Segment::Kind::Transit).empty());
    for (const Configuration& state : path) REQUIRE(replay.moveTo(state).empty());
  }
}

TEST_CASE_METHOD(LevelToCover, "PatchCover keeps to the points that it is given, and goes on from what it stored",
                 "[certificate]") {
  LevelRoadmap half = bare;
  half.points.resize(bare.points.size() / 2);
  half = covered(half);
  CHECK(std::ranges::includes(half.points, pointsIn(half)));

  LevelRoadmap whole = half;
  whole.points = bare.points;
  whole = covered(whole, 1);
  CHECK(pointsIn(whole).size() * 10 >= bare.points.size() * 9);
  for (std::size_t patch = 0; patch < half.patches.size(); ++patch) {
    const PackedJoints& seeds = half.patches[patch].seeds;
    REQUIRE(std::ranges::equal(seeds, std::span(whole.patches.at(patch).seeds).first(seeds.size())));
  }
}

}  // namespace ompl::bimanual::test
