#include "ompl_bimanual/motion/holds/Hold.h"

#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/motion/holds/JointSpan.h"

namespace ompl::bimanual::detail {

Configuration Search::holding(int arm, const Hold& hold, const Pose& object) const {
  Configuration state = cell.home(object);
  state.arms[arm] = hold.q;
  state.grippers[arm] = grasps[arm][hold.grasp].grip;
  return state;
}

double Search::penaltyOf(int arm, const Hold& hold) const {
  constexpr double kSameClass = 1.5;
  constexpr double kSamePlace = 1.5;
  const auto posture = hold.q.size() - 3;  // all but the wrist
  double penalty = 0;
  for (const Hold& other : unreached[arm]) {
    if (other.branch == hold.branch && grasps[arm][other.grasp].graspClass == grasps[arm][hold.grasp].graspClass)
      penalty += kSameClass;
    penalty += kSamePlace * std::max(0.0, 1 - (other.q - hold.q).head(posture).norm());
  }
  return penalty;
}

bool Search::mayHold(int arm, int grasp, const Pose& object, const Vector3& shoulder) const {
  const Reach& reach = cell.arm(arm).reach;
  const Pose& inObject = grasps[arm][grasp].tool;
  if ((apply(object, apply(inObject, reach.wrist)) - shoulder).squaredNorm() > reach.radius * reach.radius)
    return false;
  const Gripper& gripper = cell.grasping.gripper(arm);
  const Vector3 tool = apply(object, inObject.translation());
  if (tool.z() - gripper.outlineRadius() > cell.resting.tops().back()) return true;
  const Vector3 up = inObject.linear().transpose() * object.linear().row(2).transpose();
  return !sinksIntoSupport(arm, tool, gripper.depthBelowTool(up));
}

/// A hand with a point under a top face, and its tool over that face, passes through it.
bool Search::sinksIntoSupport(int arm, const Vector3& tool, double depth) const {
  const double lowest = tool.z() - depth;
  return lowest <= cell.resting.tops().back() && std::ranges::any_of(cell.scene.supports, [&](const Support& support) {
           const Vector3 local = support.pose.linear().transpose() * (tool - support.pose.translation());
           return lowest < topOf(support) && tool.z() > topOf(support) &&
                  (support.size / 2 - local.cwiseAbs()).head<2>().minCoeff() >
                      cell.grasping.gripper(arm).outlineRadius();
         });
}

bool Search::follow(int arm, Hold& hold, const Pose& object, const Joints& shared) const {
  hold.q.head(shared.size()) = shared;
  return mayHold(arm, hold.grasp, object, cell.arm(arm).shoulderAt(shared)) &&
         cell.robot.solver(arm).follow(compose(object, grasps[arm][hold.grasp].tool), hold.branch, hold.q);
}

BatchMask Search::follow(int arm, Batch<HoldAt>& holds, BatchMask among) const {
  return solveFor(arm, holds, keepBits(among & firstBits(holds.size()), [&](int i) {
                    auto& [hold, object] = holds[i];
                    if (const int shared = cell.robot.sharedJoints(); shared > 0)
                      hold.q.head(shared) = cell.stances.at(hold.stance, *object);
                    return mayHold(arm, hold.grasp, *object, cell.arm(arm).shoulderAt(hold.q));
                  }));
}

BatchMask Search::solveFor(int arm, Batch<HoldAt>& holds, BatchMask among) const {
  among &= firstBits(holds.size());
  Batch<BatchSolver::Target> targets;
  for (BatchMask left = among; left != 0;) {
    auto& [hold, object] = holds[takeBit(left)];
    targets.push_back({compose(*object, grasps[arm][hold.grasp].tool), hold.branch, &hold.q});
  }
  return unpackBits(cell.robot.batchSolver(arm).follow(spanOf(targets)), among);
}

bool Search::canHold(int arm, const Hold& hold, const Pose& object) const {
  return cell.validator.isValid(holding(arm, hold, object), Scope::oneArm(arm, false)) &&
         cell.validator.whichAreRegular(arm, {&hold.q}) != 0;
}

BatchMask Search::canHold(int arm, const Batch<HoldAt>& holds, BatchMask among) const {
  among &= firstBits(holds.size());
  Batch<Configuration> states;
  for (BatchMask left = among; left != 0;) {
    const auto& [hold, object] = holds[takeBit(left)];
    states.push_back(holding(arm, hold, *object));
  }
  const BatchMask free =
      unpackBits(cell.validator.whichStatesAreValid(spanOf(states), Scope::oneArm(arm, false)), among);
  JointsBatch joints;
  for (BatchMask left = free; left != 0;) joints.push_back(&holds[takeBit(left)].hold.q);
  return unpackBits(cell.validator.whichAreRegular(arm, joints), free);
}

std::optional<Joints> Search::retreated(int arm, const Hold& hold, const Pose& object) const {
  const Pose tool = compose(object, grasps[arm][hold.grasp].tool);
  Joints away = hold.q;
  const bool follows = cell.robot.solver(arm).follow(shifted(tool, -cell.scene.settings.backOff * tool.linear().col(2)),
                                                     hold.branch, away) &&
                       (away - hold.q).cwiseAbs().maxCoeff() <= kLargestJump &&
                       fitsLimits(cell.arm(arm), hold.q.cwiseMin(away), hold.q.cwiseMax(away));
  return follows ? std::optional(away) : std::nullopt;
}

std::optional<Joints> Search::backedOff(int arm, const Hold& hold, const Pose& object) const {
  auto joints = retreated(arm, hold, object);
  if (!joints) return std::nullopt;
  Configuration open = holding(arm, hold, object);
  Configuration halfOpen = open;
  halfOpen.grippers[arm] = cell.robot.bodies[arm].halfOpened(open.grippers[arm]);
  open.grippers[arm] = cell.arm(arm).command.open;
  Configuration away = open;
  away.arms[arm] = *joints;
  // The gripper against the object is known from the grasp. The transit checks all again, on its own waypoints.
  const bool free =
      cell.validator.allAreValid(std::array{Line{&open, &away}, Line{&halfOpen}}, Scope::oneArm(arm, false));
  return free ? std::move(joints) : std::nullopt;
}

int branchOf(const Robot& robot, int arm, const Joints& q) {
  std::vector<InverseKinematics::Solution> solutions;
  robot.solve(arm, robot.arm(arm).toolPose(q), q, solutions);
  const auto distance = [&](const InverseKinematics::Solution& solution) {
    return (solution.q - q).unaryExpr([](double step) { return nearestTurn(step, 0); }).norm();
  };
  return solutions.empty() ? 0 : std::ranges::min_element(solutions, {}, distance)->branch;
}

std::optional<int> graspOf(const Robot& robot, int arm, const std::vector<Grasp>& grasps, const Configuration& state) {
  const Pose tool = relative(state.object, robot.arm(arm).toolPose(state.arms[arm]));
  const auto found = std::ranges::find_if(grasps, [&](const Grasp& grasp) {
    return std::abs(grasp.grip - state.grippers[arm]) < 1e-9 && (grasp.tool.affine() - tool.affine()).isZero(1e-4);
  });
  return found == grasps.end() ? std::nullopt : std::optional(static_cast<int>(found - grasps.begin()));
}

std::optional<HoldPair> holdsOf(const Search& search, const Configuration& state) {
  HoldPair holds;
  for (int a = 0; a < 2; ++a) {
    const auto grasp = graspOf(search.cell.robot, a, search.grasps[a], state);
    if (!grasp) return std::nullopt;
    holds[a] = {*grasp, branchOf(search.cell.robot, a, state.arms[a]), state.arms[a],
                search.cell.stances.nearest(state.arms[0], state.object)};
  }
  return holds;
}

}  // namespace ompl::bimanual::detail
