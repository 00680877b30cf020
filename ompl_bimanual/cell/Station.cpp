#include "ompl_bimanual/cell/Station.h"

#include "ompl_bimanual/cell/ClosedChain.h"
#include "ompl_bimanual/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// Adds the fewest whole turns to `turn` that bring the range inside the joint's limits, if any do.
bool turnToFit(const Joint& joint, double low, double high, double& turn) {
  while (!joint.slides && high + turn > joint.upper) turn -= kTurn;
  while (!joint.slides && low + turn < joint.lower) turn += kTurn;
  return low + turn >= joint.lower && high + turn <= joint.upper;
}

}  // namespace

Configuration Search::holding(int arm, const Hold& hold, const Pose& object) const {
  Configuration state = cell.home(object);
  state.arms[arm] = hold.q;
  state.grippers[arm] = grasps[arm][hold.grasp].grip;
  return state;
}

double Search::penaltyOf(int arm, const Hold& hold) const {
  constexpr double kSameClass = 3;
  constexpr double kSamePlace = 3;
  const auto posture = hold.q.size() - 3;  // all but the wrist
  double penalty = 0;
  for (const Hold& other : unreached[arm]) {
    if (other.branch == hold.branch && grasps[arm][other.grasp].graspClass == grasps[arm][hold.grasp].graspClass)
      penalty += kSameClass;
    penalty += kSamePlace * std::max(0.0, 1 - (other.q - hold.q).head(posture).norm());
  }
  return penalty;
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

bool Search::canHold(int arm, const Hold& hold, const Pose& object) const { return !blockedFrame(arm, hold, object); }

std::optional<int> Search::blockedFrame(int arm, const Hold& hold, const Pose& object) const {
  if (const auto frame = cell.checker().collidingFrame(holding(arm, hold, object), Scope::oneArm(arm, false)))
    return frame;
  const bool regular = cell.arm(arm).isClearOfSingularity(hold.q, cell.scene.settings.singularityMargin);
  return regular ? std::nullopt : std::optional(kMaxArmFrames);
}

std::optional<Joints> Search::backedOff(int arm, const Hold& hold, const Pose& object) const {
  const Pose tool = compose(object, grasps[arm][hold.grasp].tool);
  Configuration open = holding(arm, hold, object);
  Configuration halfOpen = open;
  halfOpen.grippers[arm] = cell.fast.bodies(arm).halfOpened(open.grippers[arm]);
  open.grippers[arm] = cell.arm(arm).gripper.open;
  Configuration away = open;
  if (!cell.solver(arm).follow(shifted(tool, -cell.scene.settings.backOff * tool.linear().col(2)), hold.branch,
                               away.arms[arm]) ||
      (away.arms[arm] - hold.q).cwiseAbs().maxCoeff() > kLargestJump)
    return std::nullopt;
  // The gripper against the object is known from the grasp. The transit checks all again, on its own waypoints.
  const Scope scope = Scope::oneArm(arm, false);
  const bool free = fitsLimits(cell.arm(arm), hold.q.cwiseMin(away.arms[arm]), hold.q.cwiseMax(away.arms[arm])) &&
                    cell.checker().isFree(open, away, scope) && cell.checker().isFree(halfOpen, scope);
  return free ? std::optional(away.arms[arm]) : std::nullopt;
}

std::optional<Joints> JointSpan::turnsToFit(const Arm& arm, const Joints& wanted) const {
  Joints turns(arm.size());
  for (int j = 0; j < arm.size(); ++j) {
    turns[j] = arm.joints[j].slides ? 0 : nearestTurn(0, wanted[j]);
    if (!turnToFit(arm.joints[j], low[j], high[j], turns[j])) return std::nullopt;
  }
  return turns;
}

bool fitsLimits(const Arm& arm, const Joints& low, const Joints& high) {
  for (int j = 0; j < arm.size(); ++j)
    if (double turn = 0; !turnToFit(arm.joints[j], low[j], high[j], turn)) return false;
  return true;
}

Station::Station(const Search& search, const Pose& pose, std::span<const HoldPair> hints)
    : search_(&search), pose_(pose) {
  for (const HoldPair& pair : hints)
    for (int arm = 0; arm < 2; ++arm)
      if (Hold hold = pair[arm]; search.follow(arm, hold, pose) && fitsLimits(search.cell.arm(arm), hold.q, hold.q))
        sites_[arm].emplace_back(hold);
}

template <typename Holds>
void Station::addHoldsOf(int arm, int grasp, Solutions& scratch, Holds& holds) const {
  if (!search_->mayHold(arm, grasp, pose_)) return;
  scratch.clear();
  search_->cell.solver(arm).solve(compose(pose_, search_->grasps[arm][grasp].tool), scratch);
  for (const auto& [q, branch] : scratch)
    if (fitsLimits(search_->cell.arm(arm), q, q)) holds.emplace_back(Hold{grasp, branch, q});
}

int Station::count(int arm, int wanted) {
  const auto grasps = std::ssize(search_->grasps[arm]);
  for (int& next = nextGrasp_[arm]; std::ssize(sites_[arm]) < wanted && next < grasps && !search_->stopsAt(next);
       ++next)
    addHoldsOf(arm, next, solutions_[arm], sites_[arm]);
  return static_cast<int>(sites_[arm].size());
}

int Station::countInParallel(int arm, int wanted) {
  constexpr int kShares = 8;
  constexpr int kUsualHoldsPerGrasp = 2;
  const int grasps = static_cast<int>(search_->grasps[arm].size());
  for (int& next = nextGrasp_[arm]; !search_->stop();) {
    const int batch = std::min(grasps - next, (wanted - static_cast<int>(sites_[arm].size())) / kUsualHoldsPerGrasp);
    if (batch < kShares) break;
    std::array<std::vector<Hold>, kShares> found;
    parallelFor(kShares, [&](int share) {
      Solutions scratch;
      for (int i = batch * share / kShares; i < batch * (share + 1) / kShares && !search_->stopsAt(i); ++i)
        addHoldsOf(arm, next + i, scratch, found[share]);
    });
    for (const std::vector<Hold>& holds : found)
      for (const Hold& hold : holds) sites_[arm].emplace_back(hold);
    next += batch;
  }
  return count(arm, wanted);
}

bool Station::canHold(int arm, int index) {
  Site& site = sites_[arm][index];
  if (!site.holds && sharesBlockedLink(arm, index)) site.holds = false;
  if (!site.holds) {
    const auto frame = search_->blockedFrame(arm, site.hold, pose_);
    site.blockedFrame.store(frame.value_or(kMaxArmFrames), std::memory_order_relaxed);
    site.holds = !frame;
  }
  return *site.holds;
}

const std::optional<Joints>& Station::backedOff(int arm, int index) {
  Site& site = sites_[arm][index];
  if (!std::exchange(site.triedBackingOff, true) && canHold(arm, index))
    site.backedOff = search_->backedOff(arm, site.hold, pose_);
  return site.backedOff;
}

/// A grasp's two wrist branches have the arm in one place up to the wrist, and so have those of the grasp that is half
/// a turn from it, which is found next to it.
bool Station::sharesBlockedLink(int arm, int index) const {
  constexpr int kNeighbours = 8;
  const Arm& model = search_->cell.arm(arm);
  const std::deque<Site>& sites = sites_[arm];
  const Joints& q = sites[index].hold.q;
  const auto shares = [&](const Site& other) {
    const int blocked = other.blockedFrame.load(std::memory_order_relaxed);
    if (blocked >= model.flangeFrame) return false;
    return std::ranges::all_of(std::span(model.frames).subspan(1, blocked), [&](const Frame& frame) {
      return std::abs(q[frame.variable] - other.hold.q[frame.variable]) < 1e-11;
    });
  };
  return std::any_of(sites.begin() + std::max(0, index - kNeighbours),
                     sites.begin() + std::min<std::ptrdiff_t>(std::ssize(sites), index + kNeighbours + 1), shares);
}

bool Station::hasUsableHold(int arm) {
  for (int index = 0; index < count(arm, index + 1) && !search_->stop(); ++index)
    if (backedOff(arm, index)) return true;
  return false;
}

}  // namespace ompl::bimanual::detail
