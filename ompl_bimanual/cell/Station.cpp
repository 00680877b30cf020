#include "ompl_bimanual/cell/Station.h"

#include "ompl_bimanual/cell/ClosedChain.h"
#include "ompl_bimanual/scene/SceneRules.h"

namespace ompl::bimanual::detail {

Configuration Search::holding(int arm, const Hold& hold, const Pose& object) const {
  Configuration state = cell.home(object);
  state.arms[arm] = hold.q;
  state.grippers[arm] = grasps[arm][hold.grasp].grip;
  return state;
}

bool Search::mayHold(int arm, int grasp, const Pose& object) const {
  const Reach& reach = cell.arm(arm).reach;
  const Pose& inObject = grasps[arm][grasp].tool;
  if ((apply(object, apply(inObject, reach.wrist)) - reach.shoulder).squaredNorm() > reach.radius * reach.radius)
    return false;
  // A hand with a point under a top face, and its tool over that face, passes through it.
  const Vector3 up = inObject.linear().transpose() * object.linear().row(2).transpose();
  const Gripper& gripper = cell.grippers[arm];
  const Vector3 tool = apply(object, inObject.translation());
  const double lowest = tool.z() - gripper.depthBelowTool(up);
  if (lowest > cell.resting.tops().back()) return true;
  return std::ranges::none_of(cell.scene.supports, [&](const Support& support) {
    const Vector3 local = support.pose.linear().transpose() * (tool - support.pose.translation());
    return lowest < topOf(support) && tool.z() > topOf(support) &&
           (support.size / 2 - local.cwiseAbs()).head<2>().minCoeff() > gripper.outlineRadius();
  });
}

bool Search::follow(int arm, Hold& hold, const Pose& object) const {
  return mayHold(arm, hold.grasp, object) &&
         cell.solver(arm).follow(compose(object, grasps[arm][hold.grasp].tool), hold.branch, hold.q);
}

bool Search::canHold(int arm, const Hold& hold, const Pose& object) const {
  return cell.arm(arm).isClearOfSingularity(hold.q, cell.scene.settings.singularityMargin) &&
         cell.checker().isFree(holding(arm, hold, object), Scope::oneArm(arm, false));
}

std::optional<Joints> Search::backedOff(int arm, const Hold& hold, const Pose& object) const {
  const Pose tool = compose(object, grasps[arm][hold.grasp].tool);
  const Configuration closed = holding(arm, hold, object);
  Configuration open = closed;
  open.grippers[arm] = cell.arm(arm).gripper.open;
  Configuration away = open;
  if (!cell.solver(arm).follow(shifted(tool, -cell.scene.settings.backOff * tool.linear().col(2)), hold.branch,
                               away.arms[arm]) ||
      (away.arms[arm] - hold.q).cwiseAbs().maxCoeff() > kLargestJump)
    return std::nullopt;
  JointSpan span(hold.q);
  span.include(away.arms[arm]);
  // The gripper against the object is known from the grasp. The transit checks all again, on its own waypoints.
  const Scope scope = Scope::oneArm(arm, false);
  const bool free = span.turnsToFit(cell.arm(arm), Joints::Zero(hold.q.size())) &&
                    cell.checker().isFree(open, away, scope) && cell.checker().isFree(blend(closed, open, 0.5), scope);
  return free ? std::optional(away.arms[arm]) : std::nullopt;
}

std::optional<Joints> JointSpan::turnsToFit(const Arm& arm, const Joints& wanted) const {
  Joints turns = Joints::Zero(arm.size());
  for (int j = 0; j < arm.size(); ++j) {
    const Joint& joint = arm.joints[j];
    double& turn = turns[j];
    if (!joint.slides) {
      turn = nearestTurn(0, wanted[j]);
      while (high[j] + turn > joint.upper) turn -= kTurn;
      while (low[j] + turn < joint.lower) turn += kTurn;
    }
    if (low[j] + turn < joint.lower || high[j] + turn > joint.upper) return std::nullopt;
  }
  return turns;
}

Station::Station(const Search& search, const Pose& pose, std::span<const HoldPair> hints)
    : search_(&search), pose_(pose) {
  for (const HoldPair& pair : hints)
    for (int arm = 0; arm < 2; ++arm)
      if (Hold hold = pair[arm]; search.follow(arm, hold, pose)) add(arm, hold);
}

void Station::add(int arm, const Hold& hold) {
  if (JointSpan(hold.q).turnsToFit(search_->cell.arm(arm), Joints::Zero(hold.q.size()))) sites_[arm].push_back({hold});
}

int Station::count(int arm, int wanted) {
  constexpr int kBetweenStops = 64;
  const std::vector<Grasp>& grasps = search_->grasps[arm];
  for (int& next = nextGrasp_[arm]; std::ssize(sites_[arm]) < wanted && next < std::ssize(grasps); ++next) {
    if (next % kBetweenStops == kBetweenStops - 1 && search_->stop()) break;
    if (!search_->mayHold(arm, next, pose_)) continue;
    solutions_[arm].clear();
    search_->cell.solver(arm).solve(compose(pose_, grasps[next].tool), solutions_[arm]);
    for (const auto& [q, branch] : solutions_[arm]) add(arm, {next, branch, q});
  }
  return static_cast<int>(sites_[arm].size());
}

const std::optional<Joints>& Station::backedOff(int arm, int index) {
  Site& site = sites_[arm][index];
  if (!std::exchange(site.checked, true) && search_->canHold(arm, site.hold, pose_))
    site.backedOff = search_->backedOff(arm, site.hold, pose_);
  return site.backedOff;
}

bool Station::hasUsableHold(int arm) {
  for (int index = 0; index < count(arm, index + 1) && !search_->stop(); ++index)
    if (backedOff(arm, index)) return true;
  return false;
}

}  // namespace ompl::bimanual::detail
