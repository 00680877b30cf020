#include "ompl_bimanual/holds/HoldsAtPose.h"

namespace ompl::bimanual::detail {

HoldsAtPose::HoldsAtPose(const Search& search, const Pose& pose, std::span<const HoldPair> hints)
    : search_(&search), pose_(pose) {
  for (const HoldPair& pair : hints)
    for (int arm = 0; arm < 2; ++arm)
      if (Hold hold = pair[arm]; search.follow(arm, hold, pose) && fitsLimits(search.cell.arm(arm), hold.q, hold.q))
        sites_[arm].emplace_back(hold);
}

HoldsAtPose::HoldsAtPose(const Search& search, const Pose& pose, const HoldList& only) : search_(&search), pose_(pose) {
  const bool moved = !isSame(pose, only.pose);
  for (int arm = 0; arm < 2; ++arm) {
    nextGrasp_[arm] = static_cast<int>(search.grasps[arm].size());
    for (Hold hold : only.holds[arm])
      if (!moved || (search.follow(arm, hold, pose) && fitsLimits(search.cell.arm(arm), hold.q, hold.q)))
        sites_[arm].emplace_back(hold);
    for (std::size_t index = 0; !moved && index < only.checked[arm]; ++index) sites_[arm][index].holds = true;
  }
}

int HoldsAtPose::count(int arm, int wanted) {
  const auto grasps = std::ssize(search_->grasps[arm]);
  std::vector<InverseKinematics::Solution>& solutions = solutions_[arm];
  for (int& next = nextGrasp_[arm]; std::ssize(sites_[arm]) < wanted && next < grasps && !search_->stopsAt(next);
       ++next) {
    if (!search_->mayHold(arm, next, pose_)) continue;
    solutions.clear();
    search_->cell.robot.solver(arm).solve(compose(pose_, search_->grasps[arm][next].tool), solutions);
    for (const auto& [q, branch] : solutions)
      if (fitsLimits(search_->cell.arm(arm), q, q)) sites_[arm].emplace_back(Hold{next, branch, q});
  }
  return static_cast<int>(sites_[arm].size());
}

bool HoldsAtPose::canHold(int arm, int index) {
  Site& site = sites_[arm][index];
  if (!site.holds && sharesBlockedLink(arm, index)) site.holds = false;
  if (!site.holds) {
    const auto frame = search_->blockedFrame(arm, site.hold, pose_);
    site.blockedFrame = frame.value_or(kMaxArmFrames);
    site.holds = !frame;
  }
  return *site.holds;
}

const std::optional<Joints>& HoldsAtPose::backedOff(int arm, int index) {
  Site& site = sites_[arm][index];
  if (!std::exchange(site.triedBackingOff, true) && canHold(arm, index))
    site.backedOff = search_->backedOff(arm, site.hold, pose_);
  return site.backedOff;
}

/// A grasp's two wrist branches have the arm in one place up to the wrist, and so have those of the grasp that is half
/// a turn from it, which is found next to it.
bool HoldsAtPose::sharesBlockedLink(int arm, int index) const {
  constexpr int kNeighbours = 8;
  const Arm& model = search_->cell.arm(arm);
  const std::deque<Site>& sites = sites_[arm];
  const Joints& q = sites[index].hold.q;
  const auto shares = [&](const Site& other) {
    const int blocked = other.blockedFrame;
    if (blocked >= model.flangeFrame) return false;
    return std::ranges::all_of(std::span(model.frames).subspan(1, blocked), [&](const Frame& frame) {
      return std::abs(q[frame.variable] - other.hold.q[frame.variable]) < 1e-11;
    });
  };
  return std::any_of(sites.begin() + std::max(0, index - kNeighbours),
                     sites.begin() + std::min<std::ptrdiff_t>(std::ssize(sites), index + kNeighbours + 1), shares);
}

bool HoldsAtPose::hasUsableHold(int arm) {
  for (int index = 0; index < count(arm, index + 1) && !search_->stop(); ++index)
    if (backedOff(arm, index)) return true;
  return false;
}

}  // namespace ompl::bimanual::detail
