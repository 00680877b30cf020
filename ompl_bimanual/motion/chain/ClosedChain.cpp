#include "ompl_bimanual/motion/chain/ClosedChain.h"

#include <numeric>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/model/kinematics/ToolLanes.h"
#include "ompl_bimanual/motion/holds/ObjectPath.h"

namespace ompl::bimanual::detail {
namespace {

// Along a straight joint line the chain opens quadratically, most in the middle. These keep that part, and the cubic
// part that the middle does not show, together inside what a plan allows.
constexpr double kPlannedSlip = 0.35;
constexpr double kAcceptedSlip = 0.5;
constexpr double kLongestLine = 0.25;  // the sum of one arm's joint steps

double lineLength(const Configuration& a, const Configuration& b) {
  return std::max((a.arms[0] - b.arms[0]).lpNorm<1>(), (a.arms[1] - b.arms[1]).lpNorm<1>());
}

/// Calls `holds` on each run of at most kBatchLimit items, until one fails.
template <typename Items, typename Holds>
bool allBatches(Items items, Holds holds) {
  for (std::size_t first = 0; first < items.size(); first += kBatchLimit)
    if (!holds(items.subspan(first, std::min(kBatchLimit, items.size() - first)))) return false;
  return true;
}

JointsBatch jointsOf(std::span<const Configuration> states, int arm) {
  JointsBatch joints;
  for (const Configuration& state : states) joints.push_back(&state.arms[arm]);
  return joints;
}

/// For small turns, the chord of the rotations is the angle times √2.
double slipBetween(const Pose& wanted, const Pose& actual) {
  return std::sqrt(std::max((wanted.translation() - actual.translation()).squaredNorm() / (kSlipMetres * kSlipMetres),
                            (wanted.linear() - actual.linear()).squaredNorm() / (2 * kSlipRadians * kSlipRadians)));
}

}  // namespace

ClosedChain requireChain(const CellModel& cell, const Configuration& held) {
  for (int a = 0; a < 2; ++a) cell.arm(a).requireSize(held.arms[a]);
  const auto chain = ClosedChain::at(cell, held);
  if (!chain) reject("the grippers do not both hold the object in this configuration; get one from Cell::grasp()");
  return *chain;
}

ClosedChain::ClosedChain(const CellModel& cell, const std::array<Grasp, 2>& grasps, std::array<int, 2> branches)
    : cell_(&cell), grasps_(grasps), branches_(branches) {}

std::optional<ClosedChain> ClosedChain::at(const CellModel& cell, const Configuration& state) {
  std::array<Grasp, 2> grasps;
  for (int a = 0; a < 2; ++a) {
    const auto held = cell.grasping.gripper(a).holding(relative(state.object, cell.arm(a).toolPose(state.arms[a])),
                                                       state.grippers[a]);
    if (!held) return std::nullopt;
    grasps[a] = *held;
  }
  return ClosedChain(cell, grasps, {branchOf(cell.robot, 0, state.arms[0]), branchOf(cell.robot, 1, state.arms[1])});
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

double ClosedChain::slip(const Configuration& state) const {
  double worst = 0;
  for (int a = 0; a < 2; ++a)
    worst = std::max(worst, slipBetween(compose(state.object, grasps_[a].tool), cell_->arm(a).toolPose(state.arms[a])));
  return worst;
}

std::vector<double> ClosedChain::slips(std::span<const Configuration> states) const {
  std::vector<double> worst(states.size());
  for (int a = 0; a < 2; ++a) {
    allBatches(states, [&, next = worst.begin()](std::span<const Configuration> some) mutable {
      Batch<Pose> tools;
      poseTools(cell_->arm(a), jointsOf(some, a), tools);
      for (std::size_t i = 0; i < some.size(); ++i, ++next)
        *next = std::max(*next, slipBetween(compose(some[i].object, grasps_[a].tool), tools[i]));
      return true;
    });
  }
  return worst;
}

BatchMask ClosedChain::whichAreRegular(std::span<const Configuration> states) const {
  BatchMask regular = keepBits(firstBits(states.size()), [&](int i) { return cell_->robot.withinLimits(states[i]); });
  for (int a = 0; a < 2 && regular != 0; ++a)
    regular &= clearOfSingularities(cell_->arm(a), jointsOf(states, a), cell_->scene.settings.singularityMargin);
  return regular;
}

bool ClosedChain::allAreRegular(std::span<const Configuration> states) const {
  return allBatches(states, [&](auto some) { return whichAreRegular(some) == firstBits(some.size()); });
}

bool ClosedChain::projectAll(std::span<Configuration> states) const {
  return allBatches(states, [&](auto some) { return project(some) == firstBits(some.size()); }) &&
         allAreRegular(states);
}

bool ClosedChain::isRegular(const Configuration& state) const {
  return cell_->robot.withinLimits(state) && std::ranges::all_of(std::array{0, 1}, [&](int a) {
           return cell_->arm(a).isClearOfSingularity(state.arms[a], cell_->scene.settings.singularityMargin);
         });
}

bool ClosedChain::isClosed(const Configuration& state) const {
  return std::abs(state.grippers[0] - grasps_[0].grip) + std::abs(state.grippers[1] - grasps_[1].grip) < 1e-9 &&
         slip(state) <= kAcceptedSlip;
}

bool ClosedChain::contains(const Configuration& state) const {
  Configuration projected = state;
  return isClosed(state) && project(projected) && lineLength(state, projected) < kLongestLine;
}

bool ClosedChain::isFeasible(const Configuration& state) const {
  return isClosed(state) && isRegular(state) && cell_->rules.allows(state.object) &&
         cell_->checker().isFree(state, Scope::transfer(0)) && cell_->solids.enclosure(state.object).empty() &&
         QuasiStaticCheck(*cell_, grasps_[0], grasps_[1], 1).holds(state);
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
  if (!allAreRegular(std::span(states).subspan(1))) return std::nullopt;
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
    const std::vector<double> opened = slips(added);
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

std::optional<Waypoints> ClosedChain::realise(const Waypoints& states, const StateFilter& filter,
                                              const StopCondition& stop) const {
  QuasiStaticCheck statics(*cell_, grasps_[0], grasps_[1]);
  return realise(states, statics, filter, stop);
}

std::optional<Waypoints> ClosedChain::realise(const Waypoints& states, QuasiStaticCheck& statics,
                                              const StateFilter& filter, const StopCondition& stop) const {
  auto motion = densified(states);
  if (motion && !keepsRules(*motion)) return std::nullopt;
  const auto balances = [&](int i) { return !stop() && statics.moves((*motion)[i], (*motion)[i + 1]); };
  const bool valid = motion && cell_->checker().isFreePath(*motion, Scope::transfer()) &&
                     allInSpreadOrder(static_cast<int>(motion->size()) - 1, balances) && passes(filter, *motion);
  return valid ? std::move(motion) : std::nullopt;
}

bool ClosedChain::statesAreFree(const Waypoints& states) const {
  return cell_->checker().statesAreFree(std::span(states).subspan(1), Scope::transfer());
}

std::optional<Waypoints> ClosedChain::follow(const Configuration& from, const std::vector<Pose>& poses,
                                             const Configuration* aim, const StateFilter& filter,
                                             const StopCondition& stop) const {
  const auto states = track(from, poses, aim);
  return states && statesAreFree(*states) ? realise(*states, filter, stop) : std::nullopt;
}

bool ClosedChain::holdsAlong(std::span<const Configuration> motion, QuasiStaticCheck& statics) const {
  // The ends and the middles of pieces that are no longer than a line may be.
  Waypoints ends;
  Waypoints middles;
  ends.reserve(motion.size());
  middles.reserve(motion.size());
  for (std::size_t line = 1; line < motion.size(); ++line) {
    const Configuration& from = motion[line - 1];
    const Configuration& to = motion[line];
    if (std::abs(from.grippers[0] - to.grippers[0]) + std::abs(from.grippers[1] - to.grippers[1]) >= 1e-9) return false;
    const int pieces = std::max(1, static_cast<int>(std::ceil(lineLength(from, to) / kLongestLine - 1e-6)));
    for (int piece = 1; piece <= pieces; ++piece) {
      middles.push_back(blend(from, to, (piece - 0.5) / pieces));
      ends.push_back(piece == pieces ? to : blend(from, to, 1.0 * piece / pieces));
    }
  }
  const auto areClosed = [&](const Waypoints& states) {
    return std::ranges::all_of(slips(states), [](double share) { return share <= kAcceptedSlip; });
  };
  return keepsRules(motion) && areClosed(middles) && areClosed(ends) && allAreRegular(ends) &&
         allInSpreadOrder(static_cast<int>(ends.size()),
                          [&](int i) { return statics.moves(i == 0 ? motion.front() : ends[i - 1], ends[i]); });
}

bool ClosedChain::keepsRules(std::span<const Configuration> motion) const {
  return std::ranges::adjacent_find(motion, [&](const Configuration& from, const Configuration& to) {
           return !cell_->rules.allows(from.object, to.object);
         }) == motion.end();
}

bool ClosedChain::allowsLine(const Configuration& from, const Configuration& to) const {
  QuasiStaticCheck statics(*cell_, grasps_[0], grasps_[1], 1);
  return holdsAlong(std::array{from, to}, statics) && cell_->checker().isFree(from, to, Scope::transfer(0));
}

bool ClosedChain::allows(const Waypoints& motion, const StateFilter& filter) const {
  QuasiStaticCheck statics(*cell_, grasps_[0], grasps_[1], 1);
  return isClosed(motion.front()) && isRegular(motion.front()) &&
         cell_->checker().isFreePath(motion, Scope::transfer(0)) && holdsAlong(motion, statics) &&
         passes(filter, motion);
}

}  // namespace ompl::bimanual::detail
