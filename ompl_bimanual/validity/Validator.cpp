#include "ompl_bimanual/validity/Validator.h"

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "ompl_bimanual/model/robot/Dynamics.h"
#include "ompl_bimanual/validity/CellModel.h"

namespace ompl::bimanual::detail {
namespace {

/// Radians between the states of a line that the user's validity checker is asked about.
constexpr double kHookStep = 0.02;
/// The same for the arms' weight. A torque of amplitude τ peaks at most τ h² / 8 above its samples. With three joints
/// that each step this far, that is 1% of τ, and a tenth of each effort is in reserve.
constexpr double kWeightStep = 0.1;

/// From each state to the one that is `step` later.
auto linesAlong(std::span<const Configuration> states, std::size_t step) {
  boost::container::small_vector<Line, 2 * kBatchLimit> lines;
  for (std::size_t i = step; i < states.size(); ++i) lines.push_back({&states[i - step], &states[i]});
  return lines;
}

/// Asks about the end of a line, and about states before it between which no joint moves more than `radians`.
template <typename Holds>
bool holdsAtSamples(const Line& line, double radians, int leastSteps, Holds holds) {
  const Configuration& from = *line.from;
  const Configuration& to = *line.to;
  const double span =
      std::max((from.arms[0] - to.arms[0]).cwiseAbs().maxCoeff(), (from.arms[1] - to.arms[1]).cwiseAbs().maxCoeff());
  const int steps = std::max(leastSteps, static_cast<int>(std::ceil(span / radians)));
  return allInSpreadOrder(
      steps, [&](int step) { return step + 1 == steps ? holds(to) : holds(blend(from, to, (step + 1.0) / steps)); });
}

}  // namespace

bool Validator::hasRules(const Scope& scope) const {
  return scope.betweenArms || cell_.robot.mayDroop() ||
         (scope.object && (cell_.rules.limitsTilt() || cell_.rules.hasWays()));
}

bool Validator::keepsCheapRules(const Line& line, const Scope& scope) const {
  if (scope.betweenArms && !cell_.robot.withinLimits(*line.to)) return false;
  if (!scope.object) return true;
  return line.from == line.to ? cell_.rules.allows(line.to->object)
                              : cell_.rules.allows(line.from->object, line.to->object);
}

bool Validator::keepsCostlyRules(const Line& line, const Scope& scope) const {
  const auto stands = [&](const Configuration& state) { return holdsItselfUp(state, scope); };
  return (!cell_.robot.mayDroop() || (!scope.arms[0] && !scope.arms[1] && !scope.betweenArms) ||
          holdsAtSamples(line, kWeightStep, 1, stands)) &&
         (!scope.betweenArms || hooksAllow(line));
}

bool Validator::holdsItselfUp(const Configuration& state, const Scope& scope) const {
  // A motion that is checked again, with no margin, has been rounded, and is sampled at other states.
  const double share = kRestingEffort + (scope.margin > 0 ? 0 : 0.02);
  for (int a = 0; a < 2; ++a)
    if (scope.arms[a] && cell_.arm(a).mayDroop && droopAt(cell_.arm(a), state.arms[a], share)) return false;
  return !scope.betweenArms || cell_.robot.sharedJoints() == 0 ||
         !sharedDroopAt(cell_.arm(0), cell_.arm(1), state.arms, share);
}

bool Validator::hooksAllow(const Line& line) const {
  constexpr int kGripperSteps = 8;
  if (line.from == line.to) return hooksAllow(*line.to);
  if (hooks_.isValidMotion && !hooks_.isValidMotion(*line.from, *line.to)) return false;
  return !hooks_.isValid ||
         holdsAtSamples(line, kHookStep, line.from->grippers == line.to->grippers ? 1 : kGripperSteps,
                        std::cref(hooks_.isValid));
}

bool Validator::hooksAllow(std::span<const Configuration> path) const {
  return !hooks_ || allInSpreadOrder(static_cast<int>(path.size()) - 1,
                                     [&](int i) { return hooksAllow(Line{&path[i], &path[i + 1]}); });
}

bool Validator::allAreValid(std::span<const Line> lines, const Scope& scope) const {
  if (!hasRules(scope)) return cell_.checker().allAreFree(lines, scope);
  return std::ranges::all_of(lines, [&](const Line& line) { return keepsCheapRules(line, scope); }) &&
         cell_.checker().allAreFree(lines, scope) &&
         allInSpreadOrder(static_cast<int>(lines.size()), [&](int i) { return keepsCostlyRules(lines[i], scope); });
}

BatchMask Validator::whichAreValid(std::span<const Line> lines, const Scope& scope) const {
  const BatchMask free = cell_.checker().whichAreFree(lines, scope);
  if (!hasRules(scope)) return free;
  return keepBits(free, [&](int i) { return keepsCheapRules(lines[i], scope) && keepsCostlyRules(lines[i], scope); });
}

bool Validator::isValidPath(std::span<const Configuration> path, const Scope& scope) const {
  return allAreValid(spanOf(linesAlong(path, 1)), scope);
}

bool Validator::statesAreValid(std::span<const Configuration> states, const Scope& scope) const {
  return allAreValid(spanOf(linesAlong(states, 0)), scope);
}

BatchMask Validator::whichStatesAreValid(std::span<const Configuration> states, const Scope& scope) const {
  return whichAreValid(spanOf(linesAlong(states, 0)), scope);
}

bool Validator::isValidAlone(const Configuration& state, const Scope& scope) const {
  return isValid(state, scope) &&
         (scope.betweenArms ? cell_.solids.enclosure(state) : cell_.solids.enclosure(state.object)).empty();
}

bool Validator::isValidTransit(std::span<const Configuration> path, double margin) const {
  const auto moves = [&](int a) {
    return std::ranges::any_of(path, [&](const Configuration& state) { return !armIsSame(state, path.front(), a); });
  };
  return cell_.robot.withinLimits(path.front()) && isValidPath(path, {{moves(0), moves(1)}, true, false, true, margin});
}

bool Validator::isValidForObject(const Pose& pose) const { return isValid(cell_.home(pose), Scope::onlyObject()); }

bool Validator::isValidForObject(std::span<const Pose> path) const {
  Waypoints states;
  states.reserve(path.size());
  for (const Pose& pose : path) states.push_back(cell_.home(pose));
  return isValidPath(states, Scope::onlyObject());
}

bool Validator::canRest(const Pose& pose) const {
  return isValidForObject(pose) && cell_.resting.isStable(pose) && cell_.solids.enclosure(pose).empty();
}

BatchMask Validator::whichAreRegular(int arm, const JointsBatch& joints) const {
  return clearOfSingularities(cell_.arm(arm), joints, cell_.scene.settings.singularityMargin);
}

bool Validator::isRegular(const Configuration& state) const {
  return cell_.robot.withinLimits(state) && std::ranges::all_of(std::array{0, 1}, [&](int a) {
           return isClearOfSingularity(cell_.arm(a), state.arms[a], cell_.scene.settings.singularityMargin);
         });
}

BatchMask Validator::whichAreRegular(std::span<const Configuration> states) const {
  BatchMask regular = keepBits(firstBits(states.size()), [&](int i) { return cell_.robot.withinLimits(states[i]); });
  for (int a = 0; a < 2 && regular != 0; ++a) regular &= whichAreRegular(a, jointsOf(states, a));
  return regular;
}

bool Validator::allAreRegular(std::span<const Configuration> states) const {
  return allBatches(states, [&](auto some) { return this->whichAreRegular(some) == firstBits(some.size()); });
}

}  // namespace ompl::bimanual::detail
