#include "benchmarks/Pocket.h"

#include <set>

#include "ompl_bimanual/cell/HoldSearch.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kStep = 0.01;
constexpr double kLift = 0.03;

bool follows(Station& station, const ObjectPath& path) {
  return isFree(station.search().cell, path) && findLeg(station, path, {.trials = 10'000});
}

bool reaches(Station& station, const Pose& pose) {
  return follows(station, straightPath(station.search().cell, station.pose(), pose));
}

bool tipsOver(Station& station, int placementClass) {
  const CellModel& cell = station.search().cell;
  for (int face = 0; face < std::ssize(cell.resting.classes()); ++face) {
    if (face == placementClass) continue;
    ObjectPath tip = flipPath(cell, station.pose(), cell.resting.settle(station.pose(), face).first, 0);
    // Only up to where it lands: the rest is a slide.
    tip.erase(std::ranges::find_if(tip, [&](const Pose& at) { return onOneLevel(at, tip.back()); }) + 1, tip.end());
    if (follows(station, tip)) return true;
  }
  return false;
}

/// Raised to any height, and then carried `distance` in any of eight directions.
bool isCarriedOut(Station& station, double distance) {
  const CellModel& cell = station.search().cell;
  for (Pose raised = shifted(station.pose(), {0, 0, kLift}); reaches(station, raised); raised(2, 3) += kLift) {
    for (int way = 0; way < 8; ++way) {
      const Vector3 across = rotationAbout(Vector3::UnitZ(), way * kTurn / 8) * Vector3(distance, 0, 0);
      ObjectPath path = straightPath(cell, station.pose(), raised);
      const ObjectPath carry = straightPath(cell, raised, shifted(raised, across));
      path.insert(path.end(), carry.begin() + 1, carry.end());
      if (follows(station, path)) return true;
    }
  }
  return false;
}

}  // namespace

Confinement confinementOf(const Search& search, const Pose& pose) {
  constexpr std::size_t kLargestPocket = 20'000;
  const Resting& resting = search.cell.resting;
  const auto level = resting.levelOf(pose);
  if (!level) return Confinement::NotShown;
  const Vector3 origin = resting.coordinates(pose, level->placementClass);
  using Node = std::array<int, 3>;
  const auto poseAt = [&](const Node& n) {
    return resting.poseAt(*level, origin + Vector3(kStep * n[0], kStep * n[1], 0.03 * n[2]));
  };
  std::set<Node> pocket{{0, 0, 0}};
  Eigen::AlignedBox2d extent;
  bool rises = false;
  for (std::deque<Node> open(pocket.begin(), pocket.end()); !open.empty(); open.pop_front()) {
    const Node& node = open.front();
    extent.extend(kStep * Vector2(node[0], node[1]));
    Station station(search, poseAt(node));
    if (pocket.size() > kLargestPocket || tipsOver(station, level->placementClass)) return Confinement::NotShown;
    for (int k = 0; k < 27; ++k) {
      const Node next{node[0] + k / 9 - 1, node[1] + k / 3 % 3 - 1, node[2] + k % 3 - 1};
      rises = rises || reaches(station, shifted(poseAt(next), {0, 0, kLift}));
      if (!pocket.contains(next) && resting.isStable(poseAt(next)) && reaches(station, poseAt(next)))
        open.push_back(*pocket.insert(next).first);
    }
  }
  if (!rises) return Confinement::Pinned;
  const bool getsOut = std::ranges::any_of(pocket, [&](const Node& node) {
    Station station(search, poseAt(node));
    return node[0] % 2 == 0 && node[1] % 2 == 0 && node[2] % 2 == 0 &&
           isCarriedOut(station, extent.diagonal().norm() + 2 * kLift);
  });
  return getsOut ? Confinement::NotShown : Confinement::Penned;
}

}  // namespace ompl::bimanual::detail
