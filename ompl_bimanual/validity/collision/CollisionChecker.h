#pragma once

#include <optional>
#include <span>
#include "ompl_bimanual/base/Batch.h"
#include "ompl_bimanual/model/bodies/Margins.h"
#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/model/scene/Waypoints.h"

namespace ompl::bimanual::detail {

/// Which collisions to look for.
struct Scope {
  /// An arm against itself, the fixtures, the other arm's base and the object.
  std::array<bool, 2> arms{true, true};
  bool betweenArms = true;
  /// The object against the fixtures and the bases.
  bool object = true;
  /// Off in a transfer, where a gripper stays put on the object and was checked with its grasp.
  bool grippersOnObject = true;
  /// Clearance for the arms to keep. The exact checker ignores it.
  double margin = 0;
  /// The grippers whose jaws need not keep the tolerance from the object. Without it, as isGripping() says.
  std::optional<std::array<bool, 2>> gripping{};

  static Scope oneArm(int arm, bool gripperOnObject) {
    return {{arm == 0, arm == 1}, false, false, gripperOnObject, kPlanningMargin};
  }
  static Scope onlyBetweenArms() { return {{false, false}, true, false, false, kPlanningMargin}; }
  static Scope onlyObject() { return {{false, false}, false, true, false, kPlanningMargin}; }
  static Scope transfer(double margin = kPlanningMargin) { return {{true, true}, true, true, false, margin}; }
};

/// Does the gripper open, close or stay closed on this line?
inline bool isGripping(const Arm& arm, int index, const Configuration& from, const Configuration& to) {
  return from.grippers[index] != to.grippers[index] ||
         (!arm.isOpen(to.grippers[index]) && (from.arms[index] - to.arms[index]).isZero(1e-10));
}

/// The motion blend(*from, *to, s), or one state if both are the same.
struct Line {
  const Configuration* from;
  const Configuration* to = from;
};

/// Applies the collision rule of docs/plans.md. Safe to use from many threads.
///
/// Ask about many states or lines in one call where they are known together: sixteen take about as long as two.
class CollisionChecker {
 public:
  virtual ~CollisionChecker() = default;

  virtual bool allAreFree(std::span<const Line> lines, const Scope& scope) const = 0;
  /// A bit for each line that is free, of at most kBatchLimit.
  virtual BatchMask whichAreFree(std::span<const Line> lines, const Scope& scope) const = 0;

  bool isFree(const Configuration& state, const Scope& scope) const {
    return allAreFree(std::array{Line{&state}}, scope);
  }
  bool isFree(const Configuration& from, const Configuration& to, const Scope& scope) const {
    return allAreFree(std::array{Line{&from, &to}}, scope);
  }
  /// Along each line between the waypoints.
  bool isFreePath(std::span<const Configuration> path, const Scope& scope) const;
  /// The states alone, and nothing between them.
  bool statesAreFree(std::span<const Configuration> states, const Scope& scope) const;
  BatchMask whichStatesAreFree(std::span<const Configuration> states, const Scope& scope) const;
};

/// Calls `holds` on 0 to `count - 1`, the last first and then ever closer together, until one fails.
template <typename Holds>
bool allInSpreadOrder(int count, Holds holds) {
  const auto size = static_cast<unsigned>(count);
  if (count > 0 && !holds(count - 1)) return false;
  for (unsigned stride = std::bit_floor(size); stride > 0; stride /= 2)
    for (unsigned back = stride; back < size; back += 2 * stride)
      if (!holds(static_cast<int>(size - 1 - back))) return false;
  return true;
}

}  // namespace ompl::bimanual::detail
