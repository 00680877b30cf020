#include "benchmarks/Pocket.h"

#include <map>
#include <set>

#include "ompl_bimanual/chain/Transfer.h"
#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kStep = 0.01;
constexpr int kAngles = 208;
constexpr double kLift = 0.03;

bool follows(HoldsAtPose& holdsHere, const ObjectPath& path) {
  return isFree(holdsHere.search().cell, path) && findTransfer(holdsHere, path, {.trials = 10'000});
}

bool reaches(HoldsAtPose& holdsHere, const Pose& pose) {
  return follows(holdsHere, straightPath(holdsHere.search().cell, holdsHere.pose(), pose));
}

bool tipsOver(HoldsAtPose& holdsHere, int placementClass) {
  const CellModel& cell = holdsHere.search().cell;
  for (int face = 0; face < std::ssize(cell.resting.classes()); ++face) {
    if (face == placementClass) continue;
    ObjectPath tip = flipPath(cell, holdsHere.pose(), cell.resting.settle(holdsHere.pose(), face).first, 0);
    // Only up to where it lands: the rest is a slide.
    tip.erase(std::ranges::find_if(tip, [&](const Pose& at) { return onOneLevel(at, tip.back()); }) + 1, tip.end());
    if (follows(holdsHere, tip)) return true;
  }
  return false;
}

/// Raised to any height, and then carried `distance` in any of eight directions.
bool isCarriedOut(HoldsAtPose& holdsHere, double distance) {
  const CellModel& cell = holdsHere.search().cell;
  for (Pose raised = shifted(holdsHere.pose(), {0, 0, kLift}); reaches(holdsHere, raised); raised(2, 3) += kLift) {
    for (int way = 0; way < 8; ++way) {
      const Vector3 across = rotationAbout(Vector3::UnitZ(), way * kTurn / 8) * Vector3(distance, 0, 0);
      ObjectPath path = straightPath(cell, holdsHere.pose(), raised);
      const ObjectPath carry = straightPath(cell, raised, shifted(raised, across));
      path.insert(path.end(), carry.begin() + 1, carry.end());
      if (follows(holdsHere, path)) return true;
    }
  }
  return false;
}

/// All that the object can be slid to from one pose, on a grid around that pose.
class Pocket {
 public:
  Pocket(const Search& search, const Level& level, const Pose& pose)
      : search_(search), level_(level), origin_(search.cell.resting.coordinates(pose, level.placementClass)) {}

  Confinement confinement() {
    constexpr std::size_t kLargest = 20'000;
    for (std::size_t done = 0; done < nodes_.size();) {
      const std::size_t first = std::exchange(done, nodes_.size());
      if (done > kLargest || !spreadFrom(first)) return Confinement::NotShown;
    }
    if (!anyNode(1,
                 [&](HoldsAtPose& holdsHere) { return reaches(holdsHere, shifted(holdsHere.pose(), {0, 0, kLift})); }))
      return Confinement::Pinned;
    Eigen::AlignedBox2d extent;
    for (const Node& node : nodes_) extent.extend(kStep * Vector2(node[0], node[1]));
    const double across = extent.diagonal().norm() + 2 * kLift;
    return anyNode(4, [&](HoldsAtPose& holdsHere) { return isCarriedOut(holdsHere, across); }) ? Confinement::NotShown
                                                                                               : Confinement::Penned;
  }

 private:
  using Node = std::array<int, 3>;

  Pose poseAt(const Node& node) const {
    return search_.cell.resting.poseAt(level_,
                                       origin_ + Vector3(kStep * node[0], kStep * node[1], kTurn / kAngles * node[2]));
  }

  /// Adds what the nodes from `first` on can be slid to. Returns false if the object can be tipped over at one.
  bool spreadFrom(std::size_t first) {
    std::map<Node, std::vector<Node>> sources;
    for (const Node& node : std::span(nodes_).subspan(first))
      for (int k = 0; k < 27; ++k)
        if (const Node next{node[0] + k / 9 - 1, node[1] + k / 3 % 3 - 1, (node[2] + k % 3 - 1 + kAngles) % kAngles};
            !settled_.contains(next))
          sources[next].push_back(node);
    std::atomic<bool> tips = false;
    parallelFor(nodes_.size() - first, [&](std::size_t i) {
      if (HoldsAtPose holdsHere(search_, poseAt(nodes_[first + i]));
          !tips && tipsOver(holdsHere, level_.placementClass))
        tips = true;
    });
    if (tips) return false;

    enum class Fate : std::uint8_t { Ungraspable, NotYet, Reached };
    const std::vector<std::pair<Node, std::vector<Node>>> candidates(sources.begin(), sources.end());
    std::vector<Fate> fates(candidates.size(), Fate::Ungraspable);
    parallelFor(candidates.size(), [&](std::size_t i) {
      HoldsAtPose holdsHere(search_, poseAt(candidates[i].first));
      if (!search_.cell.resting.isStable(holdsHere.pose()) ||
          !search_.cell.checker().isFree(search_.cell.home(holdsHere.pose()), Scope::onlyObject()) ||
          !follows(holdsHere, {holdsHere.pose()}))
        return;
      const auto slidesTo = [&](const Node& source) { return reaches(holdsHere, poseAt(source)); };
      fates[i] = std::ranges::any_of(candidates[i].second, slidesTo) ? Fate::Reached : Fate::NotYet;
    });
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      if (fates[i] != Fate::NotYet) settled_.insert(candidates[i].first);
      if (fates[i] == Fate::Reached) nodes_.push_back(candidates[i].first);
    }
    return true;
  }

  /// Of every `stride`-th along each axis.
  template <typename Test>
  bool anyNode(int stride, Test test) const {
    std::atomic<bool> found = false;
    parallelFor(nodes_.size(), [&](std::size_t i) {
      if (found || std::ranges::any_of(nodes_[i], [&](int index) { return index % stride != 0; })) return;
      if (HoldsAtPose holdsHere(search_, poseAt(nodes_[i])); test(holdsHere)) found = true;
    });
    return found;
  }

  const Search& search_;
  Level level_;
  Vector3 origin_;
  std::vector<Node> nodes_{Node{}};
  std::set<Node> settled_{Node{}};  // reached, or never to be
};

}  // namespace

Confinement confinementOf(const Search& search, const Pose& pose) {
  const auto level = search.cell.resting.levelOf(pose);
  return level ? Pocket(search, *level, pose).confinement() : Confinement::NotShown;
}

}  // namespace ompl::bimanual::detail
