#pragma once

#include <cstdint>

#include "ompl_bimanual/model/object/PlacementGrid.h"
#include "ompl_bimanual/motion/chain/Transfer.h"

namespace ompl::bimanual::detail {

// The motions of a certificate:
//
//        level 0                                   level 1
//     o--o--o        slides, in a patch           o--o--o
//           :        a transit, at a hub                |
//        o--o--o ===== a Type B transfer ============== o--o

/// Joint values of both arms in whole milliradians, or millimetres, from some origin.
using PackedJoints = std::vector<std::int16_t>;
constexpr double kPackedUnit = 1e-3;

/// One pair of holds, with a tree of the points between which it slides the object.
struct Patch {
  struct Node {
    int point;
    int parent;  ///< An earlier node, or -1 for the first.
  };

  std::array<int, 2> grasps;
  std::array<int, 2> branches;
  std::vector<Node> nodes{};
  /// For each node, from `home`. Inverse kinematics from there gives its state, so a slide needs no waypoints.
  PackedJoints seeds{};
};

/// A node of a patch of a level.
struct NodeId {
  int level = 0;
  int patch = 0;
  int node = 0;

  auto operator<=>(const NodeId&) const = default;
};

/// A regrasp at a hub, from one patch to another. It may be run in either direction, like all stored motions.
struct StoredTransit {
  std::optional<NodeId> from;  ///< Without it, `home`.
  NodeId to;
  /// The waypoints between opening and closing, from the first state.
  PackedJoints waypoints;
};

/// A Type B transfer.
struct StoredTransfer {
  std::array<NodeId, 2> ends;
  std::array<int, 2> components{};
  Waypoints motion;
  std::vector<float> packed{};  ///< What the file has of it.
};

struct LevelRoadmap {
  Level level;
  std::vector<int> points;  ///< All that are graspable, in rising order.
  std::vector<Patch> patches{};
  std::vector<StoredTransit> transits{};
};

struct Roadmap {
  std::vector<LevelRoadmap> levels;
  std::vector<StoredTransfer> transfers;

  const Patch& patchOf(const NodeId& id) const { return levels[id.level].patches[id.patch]; }
  int pointOf(const NodeId& id) const { return patchOf(id).nodes[id.node].point; }
};

/// Both grippers at each waypoint between the ends. Empty for a motion with no regrasp.
std::vector<double> packGrips(const Waypoints& motion);

/// Turns what is stored into states and waypoints, with no search and no check for collisions.
class StoredMotions {
 public:
  /// `search` has the certificate's grasps.
  StoredMotions(const Search& search, const PlacementGrid& grid) : search_(search), grid_(grid) {}

  const Search& search() const { return search_; }
  const PlacementGrid& grid() const { return grid_; }
  Pose poseOf(const Level& level, int point) const {
    return search_.cell.resting.poseAt(level, grid_.coordinates(point));
  }
  ClosedChain chainOf(const Patch& patch) const;
  HoldPair holdsOf(const Patch& patch, const Configuration& state) const;

  /// The arms at a node's seed, which is near enough for estimates. The object's pose means nothing.
  Configuration seedAt(const Patch& patch, int node) const;
  /// Moves `state` to where it would be if it were stored as a node and read back. Returns its seed, if it is regular
  /// there.
  std::optional<PackedJoints> settle(const ClosedChain& chain, Configuration& state) const;
  std::optional<Configuration> stateAt(const Level& level, const Patch& patch, int node) const;
  std::optional<Configuration> stateAt(const Roadmap& roadmap, const NodeId& id) const {
    return stateAt(roadmap.levels[id.level].level, roadmap.patchOf(id), id.node);
  }
  /// The states from a node up to where its slides run: just the node, unless the scene has a lift.
  static std::optional<Waypoints> rise(const ClosedChain& chain, const Configuration& node);
  /// Through the patch's tree.
  std::optional<Waypoints> slide(const Level& level, const Patch& patch, int from, int to) const;

  /// `path` must be one from planTransit().
  static PackedJoints packTransit(const Waypoints& path);
  Waypoints unpackTransit(const Configuration& from, const PackedJoints& waypoints, const Configuration& to) const;
  std::optional<Waypoints> transit(const Roadmap& roadmap, const StoredTransit& stored) const;

  /// The waypoints between the two ends, in single precision. They count from the first, so that a cell far from the
  /// world's origin loses no digits.
  static std::vector<float> packTransfer(const Waypoints& motion);
  Waypoints unpackTransfer(const Configuration& from, std::span<const float> rows, std::span<const double> grips,
                           const Configuration& to) const;
  std::size_t jointColumns() const { return search_.cell.arm(0).size() + search_.cell.arm(1).size(); }
  std::size_t transferColumns() const { return 7 + jointColumns(); }

 private:
  const Search& search_;
  const PlacementGrid& grid_;
};

}  // namespace ompl::bimanual::detail
