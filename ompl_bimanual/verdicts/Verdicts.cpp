#include "ompl_bimanual/verdicts/Verdicts.h"

#include <fmt/core.h>

#include "ompl_bimanual/verdicts/Obstructions.h"

namespace ompl::bimanual::detail {
namespace {

using Status = Outcome::Status;

std::string whyItFalls(const CellModel& cell, const Pose& pose) {
  const Resting& resting = cell.resting;
  if (resting.classes().empty()) return "is not a stable placement, and the object has none";
  const Vector3 com = apply(pose, cell.load.com);
  if (resting.levelOf(pose))
    return fmt::format(
        "is off the support: the centre of mass, at x = {:.3f}, y = {:.3f}, is not above the feet that stand on one",
        com.x(), com.y());
  const auto [settled, level] = resting.settle(pose, resting.nearestClass(pose));
  return fmt::format("is not a stable placement; the nearest is {} (class {}), {:.1f} mm and {:.3f} rad away",
                     toText(settled), level.placementClass, 1e3 * metresBetween(pose, settled),
                     radiansBetween(pose, settled));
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
    if (!state.arms[a].allFinite() || !cell.arm(a).withinLimits(state.arms[a]))
      return infeasible(fmt::format("has {} past its joint limits", cell.arm(a).name));
  if (!cell.resting.isStable(state.object)) {
    if (cell.resting.margin(state.object, kRestingTolerance, kRestingTolerance + kSnapMetres) < -kSnapMetres)
      return infeasible(whyItFalls(cell, state.object));
    return undecided(
        fmt::format("is all but falling: its centre of mass is not {:g} mm inside its feet, as `stability_margin` asks",
                    1e3 * cell.scene.settings.stabilityMargin));
  }
  if (!cell.checker().isFree(state, {})) {
    const std::string collision = cell.exact().collision(state);
    return collision.empty() ? undecided("is all but in collision") : infeasible("is in collision: " + collision);
  }
  if (problem.filter && !problem.filter(state)) return infeasible("is refused by the state validity checker");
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
  if (const auto why = whyNoGraspFits(cell)) return Outcome::infeasible(Status::ABORT, *why);
  if (const auto why = whyOutOfReach(cell, start))
    return Outcome::infeasible(Status::INVALID_START, "the start is " + *why);
  if (const auto why = problem.goalClass ? std::nullopt : whyOutOfReach(cell, goal))
    return Outcome::infeasible(Status::INVALID_GOAL, "the goal is " + *why);
  const bool staysFlat = !problem.goalClass && cell.resting.levelOf(start) == cell.resting.levelOf(goal);
  if (const auto why = whyTooHeavy(cell, start, staysFlat)) return Outcome::infeasible(Status::ABORT, *why);
  return std::nullopt;
}

}  // namespace ompl::bimanual::detail
