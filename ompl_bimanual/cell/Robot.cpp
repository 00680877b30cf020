#include "ompl_bimanual/cell/Robot.h"

#include "ompl_bimanual/robot/ClosedFormIk.h"
#include "ompl_bimanual/robot/Dynamics.h"
#include "ompl_bimanual/robot/NumericalIk.h"
#include "ompl_bimanual/robot/SevenJointIk.h"

namespace ompl::bimanual::detail {
namespace {

std::shared_ptr<const InverseKinematics> chooseSolver(const Arm& arm, CellOptions::Kinematics kinematics) {
  auto closedForm = makeClosedFormIk(arm);
  if (closedForm && kinematics == CellOptions::Kinematics::Automatic) return closedForm;
  if (auto sevenJoints = makeSevenJointIk(arm)) return sevenJoints;
  return std::make_shared<NumericalIk>(arm, closedForm);
}

double touchRangeOf(const ArmBodies& bodies) {
  const Arm& arm = bodies.arm();
  const Vector3 wrist = apply(arm.tool, arm.reach.wrist);
  double toFinger = 0;
  for (const int level : {0, ArmBodies::kLevels / 2, ArmBodies::kLevels})
    for (const Assembly::Part& part : bodies.handAt(level).actual.parts())
      for (unsigned corner = 0; corner < 8 && arm.links[part.id].finger >= 0; ++corner)
        toFinger = std::max(toFinger, (apply(part.pose, part.tree->bounds().corner(corner)) - wrist).norm());
  return arm.reach.radius + 1.02 * toFinger;
}

}  // namespace

Robot::Robot(const Arms& arms, const CellOptions& options)
    : bodies(arms),
      paces{Pace(*arms[0]), Pace(*arms[1])},
      solvers_(options.solvers),
      touchRanges_{touchRangeOf(bodies[0]), touchRangeOf(bodies[1])} {
  for (int a = 0; a < 2; ++a) {
    if (!solvers_[a]) solvers_[a] = chooseSolver(arm(a), options.kinematics);
    batchSolvers_[a] = batchSolverOf(solver(a));
  }
}

std::string Robot::droop(const Configuration& state) const {
  for (int a = 0; a < 2; ++a)
    if (const auto joint = arm(a).mayDroop ? droopAt(arm(a), state.arms[a]) : std::nullopt)
      return arm(a).name + "/" + arm(a).joints[*joint].name;
  return {};
}

}  // namespace ompl::bimanual::detail
