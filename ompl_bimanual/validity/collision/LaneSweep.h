#pragma once

#include <boost/container/small_vector.hpp>

#include "ompl_bimanual/validity/collision/CollisionChecker.h"
#include "ompl_bimanual/validity/collision/Fixtures.h"

namespace ompl::bimanual::detail {

/// Up to 16 stretches of lines. A lane has the part `middle ± half` of its line; a state has no width.
struct LaneBlock {  // NOLINT(*-member-init): only what the scope needs is written, and read
  using Column = std::array<float, kBlockLanes>;
  /// A value at the start of the line, and how much it changes along it.
  struct Ramp {
    Column start;
    Column change;
  };

  int count = 0;
  alignas(64) Column middle;
  Column half;
  std::array<std::array<Ramp, kMaxJoints>, 2> joints;
  std::array<Ramp, 2> grips;
  std::array<Ramp, 3> objectPosition;
  std::array<std::array<Column, 3>, 3> objectAxes;  ///< At the start.
  std::array<Column, 3> objectTurn;                 ///< Axis times angle, in the world.
  /// Then all lanes have the line that is written in the first.
  bool isOneLine = false;
  bool objectTurns = false;
  /// The lanes in which each gripper's jaws need not keep the tolerance from the object.
  std::array<unsigned, 2> gripping{};
  /// The lanes that need no verdict once this one has a hit, itself included.
  std::array<std::uint16_t, kBlockLanes> endsWith{};
  /// Pairs of bodies fall into 64 groups. Those whose bit is clear are known to be apart.
  std::uint64_t pairGroups = ~std::uint64_t{0};
};

/// A part of the cell in some lane.
struct PartOfCell {
  static constexpr int kObject = -1;
  static constexpr int kFixture = -2;
  static constexpr int kSupport = -3;  ///< As the object meets it: lower by kSink.

  const LanePart* part = nullptr;
  int owner = 0;  ///< An arm, or one of the above.
  bool isLoosened = false;
};

/// A little less than the rule allows the object to sink into a support, to stay on its safe side.
constexpr double kSink = 0.9 * kRestingTolerance;

/// Two parts that single precision cannot judge, however short the stretch.
struct Doubt {
  int lane = 0;
  int pairGroup = 0;
  std::array<PartOfCell, 2> parts;
  double clearance = 0;
  /// The most that their distance can fall within the stretch, while it is near the clearance.
  double travel = 0;
};

/// A lane with no hit, no unproved pair and no doubt is proved free.
struct LaneVerdicts {
  unsigned hits = 0;
  /// For each lane, the groups of pairs that move too far within the stretch to be proved apart.
  std::array<std::uint64_t, kBlockLanes> unproved{};
  boost::container::small_vector<Doubt, 16> doubts;
};

/// What may collide.
struct CollisionWorld {
  const RobotBodies& arms;
  const ObjectBody& object;
  Fixtures fixtures;
  double tolerance = 0;
};

/// The lanes tier: poses all lanes at once in single precision, and sweeps each body over its lane's stretch.
void sweepLanes(const CollisionWorld& world, const Scope& scope, const LaneBlock& block, LaneVerdicts& verdicts);

}  // namespace ompl::bimanual::detail
