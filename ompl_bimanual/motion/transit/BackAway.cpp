#include "ompl_bimanual/motion/transit/BackAway.h"

#include "ompl_bimanual/base/Random.h"

namespace ompl::bimanual::detail {
namespace {

/// Gaps are small here, so the line is sampled far more finely than `check` does.
bool comesNoNearer(const ExactChecker& exact, const Configuration& from, const Configuration& to, NearPairs excused) {
  constexpr int kFinerSteps = 8;
  const int steps = kFinerSteps * exact.stepsBetween(from, to);
  for (int step = 1; step <= steps; ++step)
    if (!exact.collisionExcusing(blend(from, to, 1.0 * step / steps), {}, excused).empty()) return false;
  return true;
}

}  // namespace

bool isOnlyTooNear(const CellModel& cell, const Configuration& state) {
  NearPairs near;
  return cell.exact().collision(state, {}, &near).empty() && !near.empty() && cell.solids.enclosure(state).empty();
}

std::optional<Configuration> backAway(const CellModel& cell, const Configuration& start) {
  constexpr int kTries = 2000;
  constexpr int kMostLines = 200;
  constexpr double kShortest = 0.004;
  constexpr double kLongest = 0.15;
  // The search that follows should not start in a corner.
  const Scope roomy{.object = false, .margin = 10 * kPlanningMargin};
  if (cell.validator.isValid(start, {.object = false, .margin = kPlanningMargin})) return std::nullopt;
  NearPairs near;
  if (!cell.exact().collision(start, {}, &near).empty() || !cell.solids.enclosure(start).empty()) return std::nullopt;

  const std::array isFree{cell.validator.isValid(start, Scope::oneArm(0, true)),
                          cell.validator.isValid(start, Scope::oneArm(1, true))};
  Random random(1);
  for (int attempt = 0, lines = 0; attempt < kTries && lines < kMostLines; ++attempt) {
    const double reach = kShortest * std::pow(kLongest / kShortest, 1.0 * attempt / kTries);
    Configuration end = start;
    for (int a = 0; a < 2; ++a)
      for (int j = cell.arm(a).sharedJoints; j < cell.arm(a).size() && (!isFree[a] || isFree[1 - a]); ++j)
        end.arms[a][j] = std::clamp(end.arms[a][j] + random.uniform(-reach, reach), cell.arm(a).joints[j].lower,
                                    cell.arm(a).joints[j].upper);
    if (!cell.validator.isValid(end, roomy)) continue;
    ++lines;
    if (comesNoNearer(cell.exact(), start, end, near)) return end;
  }
  return std::nullopt;
}

}  // namespace ompl::bimanual::detail
