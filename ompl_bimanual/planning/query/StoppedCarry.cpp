#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/manipulation/Query.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

/// The point of the plan's transfers that is nearest to `arms`, and the waypoint before it.
std::pair<Configuration, const Configuration*> nearestCarried(const Plan& plan, const std::array<Joints, 2>& arms) {
  std::pair<Configuration, const Configuration*> best{{}, nullptr};
  double least = INFINITY;
  for (const Segment& segment : plan.segments) {
    for (std::size_t i = 0; segment.kind == Segment::Kind::Transfer && i < segment.waypoints.size(); ++i) {
      const Configuration& from = segment.waypoints[i].configuration;
      const Configuration& to = segment.waypoints[std::min(i + 1, segment.waypoints.size() - 1)].configuration;
      for (int a = 0; a < 2; ++a)
        if (from.arms[a].size() != arms[a].size() || to.arms[a].size() != arms[a].size())
          reject("the plan that was stopped is for other arms; give one that was made in this scene");
      const BothArms line = joined(to.arms) - joined(from.arms);
      const BothArms offset = joined(arms) - joined(from.arms);
      const double share = std::clamp(line.dot(offset) / (line.squaredNorm() + 1e-300), 0.0, 1.0);
      if (const double distance = (offset - share * line).norm(); distance < least) {
        least = distance;
        best = {blend(from, to, share), &from};
      }
    }
  }
  return best;
}

}  // namespace

Configuration heldStateAt(const Cell& cell, const Plan& stopped, const std::array<Joints, 2>& measured) {
  // What encoders and servos leave between a robot and the path that it follows.
  constexpr double kOnPath = 1e-3;
  constexpr double kMostStrain = 2e-3;
  constexpr double kMostTwist = 0.005;
  const CellModel& model = cell.model();
  for (int a = 0; a < 2; ++a) model.arm(a).requireSize(measured[a]);
  auto [state, waypoint] = nearestCarried(stopped, measured);
  if (waypoint == nullptr)
    reject("the plan carries nothing, or a joint value is not finite; give a plan with a transfer, and numbers");
  const ClosedChain chain = requireChain(model, *waypoint);

  // On the path, the plan's own state keeps the object exactly on a straight way into a nest or down to a support.
  if ((joined(state.arms) - joined(measured)).cwiseAbs().maxCoeff() > kOnPath) {
    const auto objectBy = [&](int a) {
      return compose(model.arm(a).toolPose(measured[a]), chain.grasp(a).tool.inverse());
    };
    if (!isNear(objectBy(0), objectBy(1), kMostStrain, kMostTwist))
      reject(
          "at these joint values the two grippers disagree by {:.1f} mm and {:.3f} rad on where the object is, so it "
          "may have slipped; set it down, and measure its pose",
          1e3 * metresBetween(objectBy(0), objectBy(1)), radiansBetween(objectBy(0), objectBy(1)));
    state.object = interpolate(objectBy(0), objectBy(1), 0.5);
    state.arms = measured;
    for (int j = 0; j < model.arm(0).sharedJoints; ++j) state.arms[1][j] = state.arms[0][j];
  }
  if (!chain.project(state) || (joined(state.arms) - joined(measured)).cwiseAbs().maxCoeff() > 2 * kMostTwist)
    reject("these joint values are on none of the plan's grasps; give those at which it was stopped in a carry");
  return state;
}

}  // namespace ompl::bimanual
