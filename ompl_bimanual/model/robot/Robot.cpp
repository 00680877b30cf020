#include "ompl_bimanual/model/robot/Robot.h"

#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/model/kinematics/CarriedIk.h"
#include "ompl_bimanual/model/kinematics/ClosedFormIk.h"
#include "ompl_bimanual/model/kinematics/NumericalIk.h"
#include "ompl_bimanual/model/kinematics/SevenJointIk.h"
#include "ompl_bimanual/model/robot/Dynamics.h"
#include "ompl_bimanual/model/robot/SharedJoints.h"

namespace ompl::bimanual::detail {
namespace {

std::shared_ptr<const InverseKinematics> chooseSolver(const Arm& arm, CellOptions::Kinematics kinematics) {
  auto closedForm = makeClosedFormIk(arm);
  if (closedForm && kinematics == CellOptions::Kinematics::Automatic) return closedForm;
  if (auto sevenJoints = makeSevenJointIk(arm)) return sevenJoints;
  return std::make_shared<NumericalIk>(arm, closedForm);
}

bool sharedMayDroop(const Arm& first, const Arm& second) {
  constexpr int kSamples = 200;
  // Samples miss the worst posture.
  constexpr double kShare = 0.7 * kRestingEffort;
  Random random(1);
  std::array q{first.home, second.home};
  for (int sample = 0; sample < kSamples && first.sharedJoints > 0; ++sample) {
    for (int a = 0; a < 2; ++a)
      std::ranges::transform((a == 0 ? first : second).joints, q[a].begin(),
                             [&](const Joint& joint) { return random.uniform(joint.lower, joint.upper); });
    q[1].head(first.sharedJoints) = q[0].head(first.sharedJoints);
    if (sharedDroopAt(first, second, q, kShare)) return true;
  }
  return false;
}

double touchRangeOf(const ArmBodies& bodies) {
  const Arm& arm = bodies.arm();
  const Vector3 wrist = apply(arm.tool, arm.reach.wrist);
  double toFinger = 0;
  for (const int level : {0, ArmBodies::kLevels / 2, ArmBodies::kLevels})
    for (const Assembly::Part& part : bodies.handAt(level).actual.parts())
      for (unsigned corner = 0; corner < 8 && arm.links[part.id].pad >= 0; ++corner)
        toFinger = std::max(toFinger, (apply(part.pose, part.tree->bounds().corner(corner)) - wrist).norm());
  return arm.reach.radius + 1.02 * toFinger;
}

}  // namespace

Robot::Robot(const Arms& arms, const CellOptions& options)
    : bodies(arms),
      paces{Pace(*arms[0]), Pace(*arms[1])},
      held_(withSharedJoints(arms, false)),
      sharedMayDroop_(sharedMayDroop(*arms[0], *arms[1])),
      solvers_(options.solvers),
      touchRanges_{touchRangeOf(bodies[0]), touchRangeOf(bodies[1])} {
  for (int a = 0; a < 2; ++a) {
    if (!solvers_[a]) solvers_[a] = chooseSolver(heldArm(a), options.kinematics);
    const auto carried = sharedJoints() > 0 ? std::make_shared<CarriedIk>(arm(a), solvers_[a]) : nullptr;
    batchSolvers_[a] = carried ? carried->batchSolver() : batchSolverOf(solver(a));
    if (carried) solvers_[a] = carried;
  }
}

void Robot::solve(int index, const Pose& tool, const Joints& q,
                  std::vector<InverseKinematics::Solution>& solutions) const {
  const std::size_t first = solutions.size();
  solver(index).solve(sharedJoints() == 0 ? tool : relative(arm(index).carriage(q), tool), solutions);
  for (auto& solution : std::span(solutions).subspan(first)) solution.q.head(sharedJoints()) = q.head(sharedJoints());
}

std::string Robot::droop(const Configuration& state) const {
  for (int a = 0; a < 2; ++a)
    if (const auto joint = arm(a).mayDroop ? droopAt(arm(a), state.arms[a]) : std::nullopt)
      return arm(a).name + "/" + arm(a).joints[*joint].name;
  const auto shared = sharedMayDroop_ ? sharedDroopAt(arm(0), arm(1), state.arms) : std::nullopt;
  return shared ? arm(0).joints[*shared].name : "";
}

}  // namespace ompl::bimanual::detail
