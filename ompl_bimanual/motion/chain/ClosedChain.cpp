#include "ompl_bimanual/motion/chain/ClosedChain.h"

#include <numeric>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/motion/holds/ObjectPath.h"

namespace ompl::bimanual::detail {
namespace {

/// Of what a plan allows. It is less than a TransferValidator accepts, so that a motion survives being stored.
constexpr double kPlannedSlip = 0.35;

}  // namespace

ClosedChain requireChain(const CellModel& cell, const Configuration& held) {
  for (int a = 0; a < 2; ++a) cell.arm(a).requireSize(held.arms[a]);
  const auto chain = ClosedChain::at(cell, held);
  if (!chain) reject("the grippers do not both hold the object in this configuration; get one from Cell::grasp()");
  return *chain;
}

ClosedChain::ClosedChain(const CellModel& cell, GraspPair grasps, std::array<int, 2> branches)
    : cell_(&cell), grasps_(std::move(grasps)), branches_(branches) {}

std::optional<ClosedChain> ClosedChain::of(const CellModel& cell, const HoldMode& mode) {
  const auto& [first, second] = mode.arms;
  if (!first || !second) return std::nullopt;
  return ClosedChain(cell, {first->grasp, second->grasp}, {first->branch, second->branch});
}

bool ClosedChain::project(Configuration& state) const {
  for (int a = 0; a < 2; ++a) {
    const Pose tool = compose(state.object, grasps_[a].tool);
    state.grippers[a] = grasps_[a].grip;
    if (!cell_->arm(a).mayReach(tool, state.arms[a]) ||
        !cell_->robot.solver(a).follow(tool, branches_[a], state.arms[a]))
      return false;
  }
  return true;
}

BatchMask ClosedChain::project(std::span<Configuration> states) const {
  BatchMask reached = firstBits(states.size());
  for (int a = 0; a < 2; ++a) {
    Batch<BatchSolver::Target> targets;
    reached = keepBits(reached, [&](int i) {
      const Pose tool = compose(states[i].object, grasps_[a].tool);
      states[i].grippers[a] = grasps_[a].grip;
      if (!cell_->arm(a).mayReach(tool, states[i].arms[a])) return false;
      targets.push_back({tool, branches_[a], &states[i].arms[a]});
      return true;
    });
    reached = unpackBits(cell_->robot.batchSolver(a).follow(spanOf(targets)), reached);
  }
  return reached;
}

bool ClosedChain::projectAll(std::span<Configuration> states) const {
  return allBatches(states, [&](auto some) { return project(some) == firstBits(some.size()); }) &&
         cell_->validator.allAreRegular(states);
}

bool ClosedChain::contains(const Configuration& state) const {
  Configuration projected = state;
  return isClosed(state) && project(projected) && lineLength(state, projected) < kLongestLine;
}

std::optional<Waypoints> ClosedChain::track(const Configuration& from, const Pose& to, const Configuration* aim) const {
  return track(from, straightPath(*cell_, from.object, to), aim);
}

std::optional<Waypoints> ClosedChain::track(const Configuration& from, const std::vector<Pose>& poses,
                                            const Configuration* aim) const {
  return track(from, poses, aim,
               aim != nullptr ? Joints(aim->arms[0].head(cell_->robot.sharedJoints()))
                              : cell_->stances.following(from, poses.back()));
}

std::optional<Waypoints> ClosedChain::track(const Configuration& from, const std::vector<Pose>& poses,
                                            const Configuration* aim, const Joints& shared) const {
  Waypoints states{from};
  states.reserve(poses.size());
  for (std::size_t i = 1; i < poses.size(); ++i) {
    const Configuration& last = states.back();
    Configuration next = last;
    next.object = poses[i];
    for (int a = 0; a < 2 && aim != nullptr; ++a)
      next.arms[a] += (aim->arms[a] - last.arms[a]) / static_cast<double>(poses.size() - i);
    const Joints sharedNow = last.arms[0].head(shared.size());
    setShared(next, sharedNow + (shared - sharedNow) / static_cast<double>(poses.size() - i));
    if (!project(next)) return std::nullopt;
    for (int a = 0; a < 2; ++a)
      if ((next.arms[a] - last.arms[a]).cwiseAbs().maxCoeff() > kLargestJump ||
          !cell_->arm(a).withinLimits(next.arms[a]))
        return std::nullopt;
    states.push_back(next);
  }
  if (!cell_->validator.allAreRegular(std::span(states).subspan(1))) return std::nullopt;
  if (aim == nullptr) return states;
  // `aim` may be as far off the manifold as a waypoint may.
  if (lineLength(states.back(), *aim) > 0.02) return std::nullopt;
  states.back() = *aim;
  return states;
}

std::optional<Waypoints> ClosedChain::densified(const Waypoints& states) const {
  constexpr int kDeepest = 4;
  constexpr double kMostPieces = 24;
  Waypoints motion = states;
  std::vector<std::size_t> unproved(motion.size() - 1);  // lines, by their first waypoints
  std::iota(unproved.begin(), unproved.end(), 0);
  for (int depth = 0;; ++depth) {
    Waypoints added;
    added.reserve(unproved.size());
    for (const std::size_t line : unproved) added.push_back(blend(motion[line], motion[line + 1], 0.5));
    const std::vector<double> opened = slipsOf(cell_->robot, grasps_, added);
    added.clear();
    std::vector<int> pieces(motion.size(), 1);
    for (std::size_t i = 0; i < unproved.size(); ++i) {
      const Configuration& from = motion[unproved[i]];
      const Configuration& to = motion[unproved[i] + 1];
      const double needed = std::max(lineLength(from, to) / kLongestLine, std::sqrt(opened[i] / kPlannedSlip));
      if (needed <= 1) continue;
      const int count = pieces[unproved[i]] = static_cast<int>(std::min(kMostPieces, std::ceil(1.1 * needed)));
      for (int piece = 1; piece < count; ++piece) {
        const double s = static_cast<double>(piece) / count;
        added.push_back(
            {interpolate(from.object, to.object, s, cell_->object.load.com),
             {from.arms[0] + s * (to.arms[0] - from.arms[0]), from.arms[1] + s * (to.arms[1] - from.arms[1])}});
      }
    }
    if (added.empty()) return motion;
    if (depth == kDeepest || !projectAll(added)) return std::nullopt;
    Waypoints denser;
    denser.reserve(motion.size() + added.size());
    unproved.clear();
    auto next = added.begin();
    for (std::size_t line = 0; line < motion.size(); ++line) {
      for (int piece = 0; piece < pieces[line]; ++piece) {
        if (pieces[line] > 1) unproved.push_back(denser.size());
        denser.push_back(piece == 0 ? motion[line] : *next++);
      }
    }
    motion = std::move(denser);
  }
}

std::optional<Waypoints> ClosedChain::realise(const Waypoints& states, const StopCondition& stop) const {
  TransferValidator judge = validator();
  return realise(states, judge, stop);
}

std::optional<Waypoints> ClosedChain::realise(const Waypoints& states, TransferValidator& judge,
                                              const StopCondition& stop) const {
  auto motion = densified(states);
  return motion && judge.isValidClosedPath(*motion, stop) ? std::move(motion) : std::nullopt;
}

bool ClosedChain::statesAreValid(const Waypoints& states) const {
  return cell_->validator.statesAreValid(std::span(states).subspan(1), Scope::transfer());
}

std::optional<Waypoints> ClosedChain::follow(const Configuration& from, const std::vector<Pose>& poses,
                                             const Configuration* aim, const StopCondition& stop) const {
  const auto states = track(from, poses, aim);
  return states && statesAreValid(*states) ? realise(*states, stop) : std::nullopt;
}

}  // namespace ompl::bimanual::detail
