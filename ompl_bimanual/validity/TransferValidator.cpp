#include "ompl_bimanual/validity/TransferValidator.h"

#include <algorithm>

namespace ompl::bimanual::detail {
namespace {

/// Along a straight joint line the chain opens quadratically, most in the middle. This keeps that part, and the cubic
/// part that the middle does not show, together inside what a plan allows.
constexpr double kAcceptedSlip = 0.5;

/// For small turns, the chord of the rotations is the angle times √2.
double slipBetween(const Pose& wanted, const Pose& actual) {
  return std::sqrt(std::max((wanted.translation() - actual.translation()).squaredNorm() / (kSlipMetres * kSlipMetres),
                            (wanted.linear() - actual.linear()).squaredNorm() / (2 * kSlipRadians * kSlipRadians)));
}

}  // namespace

std::vector<double> slipsOf(const Robot& robot, const GraspPair& grasps, std::span<const Configuration> states) {
  std::vector<double> worst(states.size());
  for (int a = 0; a < 2; ++a) {
    allBatches(states, [&, next = worst.begin()](std::span<const Configuration> some) mutable {
      Batch<Pose> tools;
      poseTools(robot.arm(a), jointsOf(some, a), tools);
      for (std::size_t i = 0; i < some.size(); ++i, ++next)
        *next = std::max(*next, slipBetween(compose(some[i].object, grasps[a].tool), tools[i]));
      return true;
    });
  }
  return worst;
}

bool isClosedOn(const Robot& robot, const GraspPair& grasps, const Configuration& state) {
  return std::ranges::all_of(std::array{0, 1}, [&](int a) {
    return std::abs(state.grippers[a] - grasps[a].grip) < 1e-9 &&
           slipBetween(compose(state.object, grasps[a].tool), robot.arm(a).toolPose(state.arms[a])) <= kAcceptedSlip;
  });
}

bool TransferValidator::isValid(const Configuration& state) {
  return isClosedOn(cell_.robot, grasps_, state) && cell_.validator.isRegular(state) &&
         cell_.validator.isValid(state, Scope::transfer(0)) && cell_.solids.enclosure(state.object).empty() &&
         statics_.holds(state);
}

bool TransferValidator::isValidPath(std::span<const Configuration> path, double margin) {
  // Most single lines that are asked about open the chain, which is quicker to see than a collision.
  const auto isClear = [&] { return cell_.validator.isValidPath(path, Scope::transfer(margin)); };
  return path.size() == 2 ? keepsHold(path) && isClear() : isClear() && keepsHold(path);
}

bool TransferValidator::isValidClosedPath(std::span<const Configuration> path, const StopCondition& stop) {
  return cell_.validator.isValidPath(path, Scope::transfer()) &&
         allInSpreadOrder(static_cast<int>(path.size()) - 1,
                          [&](int i) { return !stop() && statics_.moves(path[i], path[i + 1]); });
}

bool TransferValidator::keepsHold(std::span<const Configuration> path) {
  // The ends and the middles of pieces that are no longer than a line may be.
  Waypoints ends;
  Waypoints middles;
  ends.reserve(path.size());
  middles.reserve(path.size());
  for (std::size_t line = 1; line < path.size(); ++line) {
    const Configuration& from = path[line - 1];
    const Configuration& to = path[line];
    if (std::abs(from.grippers[0] - to.grippers[0]) + std::abs(from.grippers[1] - to.grippers[1]) >= 1e-9) return false;
    const int pieces = std::max(1, static_cast<int>(std::ceil(lineLength(from, to) / kLongestLine - 1e-6)));
    for (int piece = 1; piece <= pieces; ++piece) {
      middles.push_back(blend(from, to, (piece - 0.5) / pieces));
      ends.push_back(piece == pieces ? to : blend(from, to, 1.0 * piece / pieces));
    }
  }
  const auto areClosed = [&](const Waypoints& states) {
    return std::ranges::all_of(slipsOf(cell_.robot, grasps_, states),
                               [](double slip) { return slip <= kAcceptedSlip; });
  };
  return areClosed(middles) && areClosed(ends) && cell_.validator.allAreRegular(ends) &&
         allInSpreadOrder(static_cast<int>(ends.size()),
                          [&](int i) { return statics_.moves(i == 0 ? path.front() : ends[i - 1], ends[i]); });
}

}  // namespace ompl::bimanual::detail
