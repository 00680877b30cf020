#include "ompl_bimanual/planning/job/Pause.h"

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/motion/holds/Hold.h"

namespace ompl::bimanual::detail {
namespace {

/// Beyond the tolerance, so that the transits to and from a pause do not end in a corner.
constexpr double kRoom = 1e-3;

bool meetsAll(std::span<const PauseCondition> conditions, const Configuration& state, const Scope& scope) {
  return std::ranges::all_of(conditions, [&](const PauseCondition& each) {
    return each.cell.validator.isValid({each.object, state.arms, state.grippers}, scope);
  });
}

/// A posture of one arm that meets the conditions, as near to `start` in time as a short random descent finds.
std::optional<Joints> nearestPosture(const Configuration& start, std::span<const PauseCondition> conditions, int a,
                                     Random& random) {
  constexpr int kDraws = 1500;

  const Robot& robot = conditions.front().cell.robot;
  const Arm& arm = robot.arm(a);
  Scope scope = Scope::oneArm(a, true);
  if (meetsAll(conditions, start, scope)) return start.arms[a];
  scope.margin = kRoom;
  // A joint that need not move should not, even where it would take no time.
  const auto costOf = [&](const Joints& q) {
    return robot.paces[a].atLeast(start.arms[a], q) + 0.05 * (q - start.arms[a]).norm();
  };
  std::optional<Joints> best;
  Configuration state = start;
  for (int draw = 0; draw < kDraws; ++draw) {
    const double reach = best ? 0.3 * (*best - start.arms[a]).norm() : 0.02 + 3.0 * draw / kDraws;
    Joints& q = state.arms[a] = best ? Joints(*best + random.uniform(0, 0.2) * (start.arms[a] - *best)) : start.arms[a];
    for (int j = arm.sharedJoints; j < arm.size(); ++j)
      q[j] =
          std::clamp(q[j] + reach * random.uniform() * random.uniform(-1, 1), arm.joints[j].lower, arm.joints[j].upper);
    if ((!best || costOf(q) < costOf(*best)) && meetsAll(conditions, state, scope)) best = q;
  }
  return best;
}

}  // namespace

Configuration firstClearState(const CellModel& cell, const Configuration& held) {
  constexpr double kStep = 1e-3;
  Configuration state{held.object, held.arms, cell.home(held.object).grippers};
  for (int a = 0; a < 2; ++a) {
    const Pose tool = cell.arm(a).toolPose(held.arms[a]);
    const int branch = branchOf(cell.robot, a, held.arms[a]);
    Scope scope = Scope::oneArm(a, true);
    scope.margin = kRoom;
    // No rule keeps a cup from the object, but a real one must not drag on it.
    const double least = cell.scene.settings.tolerance + kRoom;
    const int steps = static_cast<int>(std::max(0.0, cell.scene.settings.backOff - least) / kStep);
    for (int step = 0; step <= steps && !cell.validator.isValid(state, scope); ++step) {
      const double back = least + step * kStep;
      Joints q = state.arms[a];
      if (!cell.robot.solver(a).follow(shifted(tool, -back * tool.linear().col(2)), branch, q)) break;
      state.arms[a] = q;
    }
  }
  return state;
}

Waypoints pausesNear(const Configuration& start, std::span<const PauseCondition> conditions, std::uint32_t seed) {
  constexpr int kMostTries = 4;
  const Scope arms{.object = false, .margin = kPlanningMargin};
  if (meetsAll(conditions, start, arms)) return {start};
  Random random(seed);
  Waypoints pauses;
  for (int tries = 0; tries < kMostTries; ++tries) {
    const std::array postures{nearestPosture(start, conditions, 0, random),
                              nearestPosture(start, conditions, 1, random)};
    if (!postures[0] || !postures[1]) continue;
    if (const Configuration pause{start.object, {*postures[0], *postures[1]}, start.grippers};
        meetsAll(conditions, pause, arms))
      pauses.push_back(pause);
  }
  const auto& paces = conditions.front().cell.robot.paces;
  std::ranges::stable_sort(pauses, {}, [&](const Configuration& pause) {
    return std::max(paces[0].atLeast(start.arms[0], pause.arms[0]), paces[1].atLeast(start.arms[1], pause.arms[1]));
  });
  return pauses;
}

}  // namespace ompl::bimanual::detail
