#include "ompl_bimanual/planning/verdicts/Verdicts.h"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/planning/verdicts/Obstructions.h"
#include "ompl_bimanual/planning/verdicts/SharedReach.h"

namespace ompl::bimanual::detail {
namespace {

using Status = Outcome::Status;

bool liesOnRoundSide(const ObjectModel& object, const Pose& pose) {
  return isRound(object.hull, object.load.com, -pose.linear().row(2).transpose());
}

std::optional<Outcome> refuseJoints(const Arm& arm, const Joints& q, Status status, const char* end) {
  if (!q.allFinite())
    return Outcome::undecided(status, fmt::format("the {} has a joint value that is not finite", end));
  for (int j = 0; j < arm.size() && !arm.withinLimits(q); ++j) {
    const Joint& joint = arm.joints[j];
    const double excess = std::max(joint.lower - q[j], q[j] - joint.upper);
    if (excess <= 0) continue;
    const std::string what = fmt::format("the {} has {}/{} {:.3g}", end, arm.name, joint.name, excess);
    if (joint.isHeld())
      return Outcome::undecided(
          status, what + " from `home`, where it is held since both arms share it; see `move_shared_joints`");
    if (joint.endless) return Outcome::undecided(status, what + " outside the state space; take whole turns off it");
    return Outcome::infeasible(status, what + " past its joint limits");
  }
  return std::nullopt;
}

std::optional<Outcome> refuseReach(const CellModel& cell, const Pose& object, Status status, const char* end) {
  const auto why = whyOutOfReach(cell, object);
  if (!why) return std::nullopt;
  const std::string reason = fmt::format("the {} is {}", end, *why);

  const std::string remedy = heldJointsRemedy(cell);
  const bool sharesJoints = !remedy.empty() || cell.robot.sharedJoints() > 0;
  if (!sharesJoints) return Outcome::noWay(status, reason);
  if (isBeyondTravel(cell, object))
    return Outcome::noWay(
        status,
        reason +
            ". That is at `home`, and no value of the joints that both arms share brings it within the reach of both");
  return remedy.empty() ? std::nullopt : std::optional(Outcome::undecided(status, reason + remedy));
}

/// Only an object that cannot even be dragged is proved stuck: one that can might tip over a support's edge, or be
/// levered up onto it. We plan neither, so no search is spent on them.
std::optional<Outcome> refuseWeight(const Problem& problem) {
  const CellModel& cell = problem.cell;
  const Heaviness heavy = heavinessAt(cell, problem.start.object);
  if (heavy.toMove) return Outcome::noWay(Status::ABORT, *heavy.toMove);
  const auto from = cell.resting.levelOf(problem.start.object);
  const auto to = cell.resting.levelOf(problem.goal.object);
  if (heavy.toLift && cell.rules.lifts())
    return Outcome::noWay(Status::ABORT, *heavy.toLift + ", and `lift` allows no dragging");
  if (heavy.toTip && (problem.goalClass || from != to))
    return Outcome::undecided(Status::ABORT, *heavy.toTip + ". It could only be dragged");
  if (heavy.toLift && !problem.goalClass && from && to && from->top != to->top)
    return Outcome::undecided(Status::ABORT, *heavy.toLift + ", so it cannot be carried to another height");
  return std::nullopt;
}

std::string whyItFalls(const CellModel& cell, const Pose& pose) {
  const Resting& resting = cell.resting;
  if (!resting.levelOf(pose) && liesOnRoundSide(cell.object, pose))
    return "is not a stable placement: the object lies on a round side, and rolls; stand it on a flat one, or add the "
           "fixture that holds it to `nests`";
  if (resting.classes().empty()) return "is not a stable placement, and the object has none";
  const Vector3 com = apply(pose, cell.object.load.com);
  if (resting.levelOf(pose))
    return fmt::format("is off the support: the centre of mass, at x = {:.3f}, y = {:.3f}, is not above the footprint",
                       com.x(), com.y());
  const auto [settled, level] = resting.settle(pose, resting.nearestClass(pose));
  return fmt::format(
      "is not a stable placement; the nearest is {} (class {}), {:.1f} mm and {:.3f} rad away. If a fixture holds it "
      "there, add that to `nests`",
      toText(settled), level.placementClass, 1e3 * metresBetween(pose, settled), radiansBetween(pose, settled));
}

/// For a pose that collides: the free placement that it may be a measurement of. Empty if there is none.
std::string snapRemedy(const CellModel& cell, const Pose& pose) {
  const Pose nearest = cell.resting.nearestPlacement(pose);
  if (!isNear(pose, nearest, kMeasured.metres, kMeasured.radians) || cell.validator.isValidForObject(pose) ||
      !cell.validator.canRest(nearest))
    return {};
  return fmt::format(
      ". The nearest stable placement is {}, {:.1f} mm away; if the pose was measured, `snap` takes that one",
      toText(nearest), 1e3 * metresBetween(pose, nearest));
}

std::optional<Outcome> refuseTilt(const CellModel& cell, const Pose& pose, Status status, const char* end) {
  if (cell.rules.allows(pose)) return std::nullopt;
  return Outcome::infeasible(status, fmt::format("the {} tilts the object by {:.3f} rad, past its `max_tilt` of {:.3f}",
                                                 end, tiltOf(pose), cell.scene.object.maxTilt.value_or(0)));
}

std::optional<Outcome> refuseEnd(const Problem& problem, const Configuration& state, Status status, const char* end) {
  const CellModel& cell = problem.cell;
  const auto infeasible = [&](const std::string& why) {
    return Outcome::infeasible(status, fmt::format("the {} {}", end, why));
  };
  const auto undecided = [&](const std::string& why) {
    return Outcome::undecided(status, fmt::format("the {} {}", end, why));
  };
  if (!state.object.matrix().allFinite()) return undecided("has a pose that is not finite");
  for (int a = 0; a < 2; ++a)
    if (auto refusal = refuseJoints(cell.arm(a), state.arms[a], status, end)) return refusal;
  if (!cell.robot.agreesOnShared(state)) return infeasible("has two values for a joint that both arms share");
  if (auto refusal = refuseTilt(cell, state.object, status, end)) return refusal;
  if (cell.resting.breaksNoRest(state.object)) return infeasible("rests the object on a side that `no_rest` forbids");
  const bool rolls = !cell.resting.isInNest(state.object) && !cell.resting.levelOf(state.object) &&
                     liesOnRoundSide(cell.object, state.object);
  if (rolls || !cell.resting.isStable(state.object)) {
    if (cell.resting.margin(state.object, kRestingTolerance, kRestingTolerance + kSnapMetres) < -kSnapMetres)
      return infeasible(whyItFalls(cell, state.object));
    if (rolls) return undecided(whyItFalls(cell, state.object));
    return undecided(
        fmt::format("is all but falling: its centre of mass is not {:g} mm inside its feet, as `stability_margin` asks",
                    1e3 * cell.scene.settings.stabilityMargin));
  }
  if (!cell.checker().isFree(state, {})) {
    const std::string collision = cell.exact().collision(state);
    return collision.empty() ? undecided("is all but in collision")
                             : infeasible("is in collision: " + collision + snapRemedy(cell, state.object));
  }
  if (const std::string enclosure = cell.solids.enclosure(state); !enclosure.empty())
    return infeasible("is in collision: " + enclosure);
  if (const std::string joint = cell.robot.droop(state); !joint.empty())
    return undecided(fmt::format("leaves {} too little effort beside the arm's own weight", joint));
  if (!cell.validator.hooksAllow(state)) return infeasible("is refused by the state validity checker");
  return std::nullopt;
}

/// Without `hasArms`, only the object's pose is given.
std::optional<Outcome> refuseHeldEnd(const Problem& problem, const Configuration& state, bool hasArms, Status status,
                                     const char* end) {
  const CellModel& cell = problem.cell;
  const auto infeasible = [&](const std::string& why) {
    return Outcome::infeasible(status, fmt::format("the {} {}", end, why));
  };
  for (int a = 0; a < 2 && hasArms; ++a)
    if (auto refusal = refuseJoints(cell.arm(a), state.arms[a], status, end)) return refusal;
  if (auto refusal = refuseTilt(cell, state.object, status, end)) return refusal;
  if (const Scope scope = hasArms ? Scope() : Scope::onlyObject(); !cell.checker().isFree(state, scope))
    if (const std::string collision = cell.exact().collision(state, scope); !collision.empty())
      return infeasible("is in collision: " + collision);
  if (const std::string enclosure = cell.solids.enclosure(state.object); !enclosure.empty())
    return infeasible("is in collision: " + enclosure);
  if (cell.resting.contacts(state.object, 2 * kRestingTolerance + kSnapMetres, kSnapMetres).empty())
    if (const auto why = heavinessAt(cell, state.object).toLift) return infeasible("is in the air, and " + *why);
  if (hasArms && !requireChain(cell, state).isFeasible(state))
    return Outcome::undecided(
        status,
        fmt::format("the {} is held with too little reserve, near a singularity, or against the validity checker",
                    end));
  return std::nullopt;
}

}  // namespace

std::optional<Outcome> refuse(const Problem& problem) {
  const CellModel& cell = problem.cell;
  const Pose& start = problem.start.object;
  const Pose& goal = problem.goal.object;
  if (auto refusal = refuseEnd(problem, problem.start, Status::INVALID_START, "start")) return refusal;
  if (!problem.goalClass) {
    if (auto refusal = refuseEnd(problem, problem.goal, Status::INVALID_GOAL, "goal")) return refusal;
    if (isNear(start, goal, kSnapMetres, kSnapRadians)) return std::nullopt;
  }
  if (const auto why = whyNoGraspFits(cell)) return Outcome::noWay(Status::ABORT, *why);
  if (auto refusal = refuseReach(cell, start, Status::INVALID_START, "start")) return refusal;
  if (auto refusal = problem.goalClass ? std::nullopt : refuseReach(cell, goal, Status::INVALID_GOAL, "goal"))
    return refusal;
  return refuseWeight(problem);
}

std::array<bool, 2> heldEndsOf(const Problem& problem) {
  const CellModel& cell = problem.cell;
  const auto isHeld = [&](const Configuration& state) {
    return !cell.arm(0).isOpen(state.grippers[0]) && state.object.matrix().allFinite() &&
           joined(state.arms).allFinite() && !cell.resting.isStable(state.object) && ClosedChain::at(cell, state);
  };
  return {isHeld(problem.start), problem.goalIsHeld || (problem.goalIsState && isHeld(problem.goal))};
}

std::optional<Outcome> refuseHeld(const Problem& problem) {
  const CellModel& cell = problem.cell;
  const std::array held = heldEndsOf(problem);
  for (int end = 0; end < (problem.goalClass ? 1 : 2); ++end) {
    const Configuration& state = end == 0 ? problem.start : problem.goal;
    const Status status = end == 0 ? Status::INVALID_START : Status::INVALID_GOAL;
    const char* name = end == 0 ? "start" : "goal";
    if (auto refusal = held[end] ? refuseHeldEnd(problem, state, end == 0 || problem.goalIsState, status, name)
                                 : refuseEnd(problem, state, status, name))
      return refusal;
    if (auto refusal = refuseReach(cell, state.object, status, name)) return refusal;
  }
  const auto why = whyNoGraspFits(cell);
  return why ? std::optional(Outcome::noWay(Status::ABORT, *why)) : std::nullopt;
}

}  // namespace ompl::bimanual::detail
