#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual {

std::optional<LeastCarry> leastCarry(const Cell& cell, const Plan& plan) {
  using namespace detail;
  constexpr double kStepRadians = 0.02;
  const CellModel& model = cell.model();
  std::optional<LeastCarry> least;
  for (const Segment& segment : plan.segments) {
    if (segment.kind != Segment::Kind::Transfer || segment.waypoints.empty()) continue;
    const Configuration& first = segment.waypoints.front().configuration;
    for (int a = 0; a < 2; ++a) model.arm(a).requireSize(first.arms[a]);
    const auto chain = ClosedChain::at(model, first);
    if (!chain) continue;
    Equilibrium equilibrium(model.object.load, chain->grasp(0), chain->grasp(1));
    Vector3 measured = Vector3::Zero();
    for (const Waypoint& waypoint : segment.waypoints) {
      const Pose& object = waypoint.configuration.object;
      const Vector3 up = object.linear().row(2);
      if ((up - measured).norm() < kStepRadians || !model.resting.contacts(object, kRestingTolerance).empty()) continue;
      measured = up;
      const double weights =
          1 / equilibrium.demand((Vector6() << model.object.load.weight * up, Vector3::Zero()).finished()).share;
      if (!least || weights < least->weights) least = {weights, waypoint.time};
    }
  }
  return least;
}

}  // namespace ompl::bimanual
