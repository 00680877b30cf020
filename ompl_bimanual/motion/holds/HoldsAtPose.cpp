#include "ompl_bimanual/motion/holds/HoldsAtPose.h"

#include <numeric>

namespace ompl::bimanual::detail {

// NOLINTNEXTLINE(modernize-pass-by-value): a pose has nothing to move
HoldsAtPose::HoldsAtPose(const Search& search, const Pose& pose, std::span<const HoldPair> hints)
    : search_(&search), pose_(pose) {
  findStances();
  for (int arm = 0; arm < 2; ++arm) {
    boost::container::small_vector<Hold, 4> holds;
    for (const HoldPair& pair : hints) holds.push_back(pair[arm]);
    adopt(arm, spanOf(holds));
  }
}

HoldsAtPose::HoldsAtPose(const Search& search, const Pose& pose, const HoldList& only) : search_(&search), pose_(pose) {
  const bool moved = !isSame(pose, only.pose);
  for (int arm = 0; arm < 2; ++arm) {
    if (moved) {
      adopt(arm, only.holds[arm]);
      continue;
    }
    for (const Hold& hold : only.holds[arm]) entries_[arm].emplace_back(hold);
    for (std::size_t index = 0; index < only.checked[arm]; ++index) entries_[arm][index].holds = true;
  }
}

void HoldsAtPose::findStances() {
  const CellModel& cell = search_->cell;
  for (int index = 0; index < cell.stances.count(); ++index) {
    const Joints values = cell.stances.at(index, pose_);
    if (std::ranges::none_of(stances_, [&](const Stance& known) { return known.values == values; }))
      stances_.push_back({index,
                          values,
                          values.size() == 0 ? pose_ : relative(cell.arm(0).carriage(values), pose_),
                          {cell.arm(0).shoulderAt(values), cell.arm(1).shoulderAt(values)}});
  }
}

void HoldsAtPose::adopt(int arm, std::span<const Hold> holds) {
  for (std::size_t first = 0; first < holds.size(); first += kBatchLimit) {
    Batch<HoldAt> moved;
    for (const Hold& hold : holds.subspan(first, std::min(kBatchLimit, holds.size() - first)))
      moved.push_back({hold, &pose_});
    for (BatchMask reached = search_->follow(arm, moved); reached != 0;)
      if (const Hold& hold = moved[takeBit(reached)].hold; fitsLimits(search_->cell.arm(arm), hold.q, hold.q))
        entries_[arm].emplace_back(hold);
  }
}

int HoldsAtPose::count(int arm, int wanted) {
  const std::vector<Grasp>& grasps = search_->grasps[arm];
  const BatchSolver& solver = search_->cell.robot.batchSolver(arm);
  std::vector<BatchSolver::Solution>& solutions = solutions_[arm];
  const auto graspCount = static_cast<int>(grasps.size());
  const auto stanceCount = static_cast<int>(stances_.size());
  for (int& next = nextTry_[arm]; std::ssize(entries_[arm]) < wanted && next < tries(arm) && !search_->stop();) {
    Batch<std::pair<int, const Stance*>> tried;
    Batch<Pose> tools;
    for (; next < tries(arm) && std::ssize(tools) < solver.width(); ++next) {
      // Each pass over the grasps mixes the stances, so that the first holds vary in both.
      const int grasp = stanceCount == 1 ? next : next % graspCount;
      const Stance& stance =
          stances_[stanceCount == 1 ? 0 : (grasp + grasp / stanceCount + next / graspCount) % stanceCount];
      if (!search_->mayHold(arm, grasp, pose_, stance.shoulders[arm])) continue;
      tried.emplace_back(grasp, &stance);
      tools.push_back(compose(stance.carriedHome, grasps[grasp].tool));
    }
    solutions.clear();
    solver.solve(spanOf(tools), solutions);
    for (auto& [tool, branch, q] : solutions) {
      const auto& [grasp, stance] = tried[tool];
      q.head(stance->values.size()) = stance->values;
      if (fitsLimits(search_->cell.arm(arm), q, q)) entries_[arm].emplace_back(Hold{grasp, branch, q, stance->index});
    }
  }
  return static_cast<int>(entries_[arm].size());
}

BatchMask HoldsAtPose::canHold(int arm, std::span<const int> indices) {
  std::deque<Entry>& entries = entries_[arm];
  Batch<HoldAt> holds;
  for (const int index : indices)
    if (!entries[index].holds) holds.push_back({entries[index].hold, &pose_});
  const BatchMask good = search_->canHold(arm, holds);
  return keepBits(firstBits(indices.size()), [&, next = 0U](int i) mutable {
    std::optional<bool>& known = entries[indices[i]].holds;
    if (!known) known = hasBit(good, next++);
    return *known;
  });
}

std::optional<int> HoldsAtPose::nextHolding(int arm, int index, int most) {
  for (; index < std::min(most, count(arm, index + 1)); ++index) {
    if (!entries_[arm][index].holds) {
      if (search_->stop()) break;
      Batch<int> ahead(std::min({index + kBlockLanes, most, count(arm, 0)}) - index);
      std::iota(ahead.begin(), ahead.end(), index);
      canHold(arm, spanOf(ahead));
    }
    if (*entries_[arm][index].holds) return index;
  }
  return std::nullopt;
}

bool HoldsAtPose::canHold(int arm, int index) {
  Entry& entry = entries_[arm][index];
  if (!entry.holds) entry.holds = search_->canHold(arm, entry.hold, pose_);
  return *entry.holds;
}

const std::optional<Joints>& HoldsAtPose::backedOff(int arm, int index) {
  Entry& entry = entries_[arm][index];
  if (!std::exchange(entry.triedBackingOff, true) && canHold(arm, index))
    entry.backedOff = search_->backedOff(arm, entry.hold, pose_);
  return entry.backedOff;
}

bool HoldsAtPose::hasUsableHold(int arm) {
  for (auto index = nextHolding(arm, 0); index; index = nextHolding(arm, *index + 1))
    if (backedOff(arm, *index)) return true;
  return false;
}

}  // namespace ompl::bimanual::detail
