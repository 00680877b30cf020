#pragma once

#include <span>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/model/kinematics/ToolLanes.h"
#include "ompl_bimanual/model/scene/Waypoints.h"
#include "ompl_bimanual/validity/UserHooks.h"
#include "ompl_bimanual/validity/collision/CollisionChecker.h"

namespace ompl::bimanual::detail {

class CellModel;

/// The one judge of states, lines and paths. Planners, the roadmap and smoothing all ask it, so a rule that is added
/// here holds for all that they return. Only the replay of `check` is a second opinion.
///
/// A Scope says which bodies a question is about, and with that which rules apply beside collisions:
///
///     in the scope     rules
///     an arm           it can hold itself up
///     the object       `max_tilt`, `lift`, and the ways out of nests
///     betweenArms      the state is a whole one: joint limits, the load on shared joints, and the user's hooks
///
/// The rules that depend on a pair of grasps are in TransferValidator. Ask about many states or lines in one call where
/// they are known together: sixteen take about as long as two.
class Validator {
 public:
  /// The cell must outlive this, and need not be built yet.
  Validator(const CellModel& cell, UserHooks hooks) : cell_(cell), hooks_(std::move(hooks)) {}

  /// For a state that no valid motion is known to lead to. Only such a state can have a body inside a solid.
  bool isValidAlone(const Configuration& state, const Scope& scope = {}) const;

  bool isValid(const Configuration& state, const Scope& scope = {}) const {
    return allAreValid(std::array{Line{&state}}, scope);
  }
  bool isValid(const Configuration& from, const Configuration& to, const Scope& scope) const {
    return allAreValid(std::array{Line{&from, &to}}, scope);
  }
  /// Along each line between the waypoints.
  bool isValidPath(std::span<const Configuration> path, const Scope& scope) const;
  /// The states alone, and nothing between them.
  bool statesAreValid(std::span<const Configuration> states, const Scope& scope) const;
  bool allAreValid(std::span<const Line> lines, const Scope& scope) const;
  /// A bit for each that is valid, of at most kBatchLimit.
  BatchMask whichAreValid(std::span<const Line> lines, const Scope& scope) const;
  BatchMask whichStatesAreValid(std::span<const Configuration> states, const Scope& scope) const;

  /// With the object at rest. An arm that stands still throughout may hold it.
  bool isValidTransit(std::span<const Configuration> path, double margin) const;

  /// The object alone, as if there were no arms.
  bool isValidForObject(const Pose& pose) const;
  bool isValidForObject(std::span<const Pose> path) const;
  /// Is the object valid there, and stable?
  bool canRest(const Pose& pose) const;

  /// An arm that holds the object must be clear of singularities. There is a bit for each of its postures.
  BatchMask whichAreRegular(int arm, const JointsBatch& joints) const;
  /// The same for both arms, which must also be within their limits.
  bool isRegular(const Configuration& state) const;
  BatchMask whichAreRegular(std::span<const Configuration> states) const;
  bool allAreRegular(std::span<const Configuration> states) const;

  const UserHooks& hooks() const { return hooks_; }
  /// The hooks alone: for a verdict that says which rule refuses, or a motion that was planned without them.
  bool hooksAllow(const Configuration& state) const { return !hooks_.isValid || hooks_.isValid(state); }
  bool hooksAllow(std::span<const Configuration> path) const;

  /// For work that asks this validator: in parallel, unless the user's hooks would then be called from several threads.
  template <typename Work>
  void forEach(std::size_t count, Work work) const {
    if (hooks_)
      for (std::size_t i = 0; i < count; ++i) work(i);
    else
      parallelFor(count, work);
  }

 private:
  /// Has the scope any rule but collisions, in this cell?
  bool hasRules(const Scope& scope) const;
  /// Those rules that take less time than a check for collisions, and those that take more.
  bool keepsCheapRules(const Line& line, const Scope& scope) const;
  bool keepsCostlyRules(const Line& line, const Scope& scope) const;
  bool holdsItselfUp(const Configuration& state, const Scope& scope) const;
  bool hooksAllow(const Line& line) const;

  const CellModel& cell_;
  UserHooks hooks_;
};

/// Calls `holds` on each run of at most kBatchLimit items, until one fails.
template <typename Items, typename Holds>
bool allBatches(Items items, Holds holds) {
  for (std::size_t first = 0; first < items.size(); first += kBatchLimit)
    if (!holds(items.subspan(first, std::min(kBatchLimit, items.size() - first)))) return false;
  return true;
}

/// One arm's values in each of at most kBatchLimit states.
inline JointsBatch jointsOf(std::span<const Configuration> states, int arm) {
  JointsBatch joints;
  for (const Configuration& state : states) joints.push_back(&state.arms[arm]);
  return joints;
}

}  // namespace ompl::bimanual::detail
