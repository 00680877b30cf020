#include "ompl_bimanual/trajectory/JerkRamps.h"

#include "ompl_bimanual/trajectory/Cubic.h"
#include "ompl_bimanual/trajectory/Quintic.h"

namespace ompl::bimanual::detail {

namespace {

constexpr double kUsualWindow = 0.004;
constexpr double kUncheckedCut = 0.2 * kPlanningMargin;

class MovingMean {
 public:
  MovingMean(const CellModel& cell, const JointBounds& bounds, std::span<const Waypoint> waypoints,
             const std::optional<ClosedChain>& chain)
      : cell_(cell), bounds_(bounds), old_(waypoints), chain_(chain) {
    BothArms low = BothArms::Zero(bounds.jerk.size());
    BothArms high = low;
    double hardest = 0;
    cubics_.reserve(old_.size());
    for (std::size_t i = 0; i + 1 < old_.size(); ++i) {
      const Cubic& cubic = cubics_.emplace_back(old_[i], old_[i + 1]);
      for (const BothArms& acceleration :
           {cubic.acceleration(0), cubic.acceleration(old_[i + 1].time - old_[i].time)}) {
        low = low.cwiseMin(acceleration);
        high = high.cwiseMax(acceleration);
        hardest = std::max(hardest, bounds.lever.dot(acceleration.cwiseAbs()));
      }
    }
    neededWindow = (high - low).cwiseQuotient(bounds.jerk).maxCoeff();
    safeWindow = std::sqrt(24 * kUncheckedCut / hardest);
    used_ = high.cwiseMax(-low);
    used_ = used_.cwiseMax(0.1 * used_.cwiseQuotient(bounds.acceleration).maxCoeff() * bounds.acceleration);
  }

  /// Waypoints lie where an end of the window meets an old one. Between those the mean is a quartic. Where the
  /// acceleration hardly steps, one waypoint between the two does as well.
  std::vector<Waypoint> over(double window) {
    // Shorter steps would be all rounding.
    const double shortest = window / 40;
    const double end = old_.back().time + window;
    std::vector<std::pair<double, bool>> times;  // and whether the quintics beside it are the mean itself
    times.reserve(2 * old_.size());
    for (std::size_t i = 0; i < old_.size(); ++i) {
      if (hardlySteps(i, window))
        times.emplace_back(old_[i].time + window / 2, false);
      else
        times.insert(times.end(), {{old_[i].time, true}, {old_[i].time + window, true}});
    }
    std::ranges::sort(times);

    haste = 1;
    std::vector<Waypoint> mean{old_.front()};
    mean.reserve(times.size());
    bool wasExact = true;
    std::size_t first = 0;
    for (std::size_t i = 1; i < times.size(); ++i) {
      const auto [time, isExact] = times[i];
      const bool isLast = i + 1 == times.size();
      if (!isLast && (time < mean.back().time + shortest || time > end - shortest)) {
        wasExact = false;
        continue;
      }
      while (first + 1 < cubics_.size() && old_[first + 1].time + window < time) ++first;
      mean.push_back(isLast ? old_.back() : at(time, window, first));
      mean.back().time = time;
      if (!std::exchange(wasExact, isExact) || !isExact)
        haste = Quintic(mean.end()[-2], mean.back()).haste(bounds_, haste);
    }
    return mean;
  }

  double neededWindow = 0;  ///< For the jerk limits.
  double safeWindow = 0;    ///< That needs no check.
  double haste = 1;         ///< Of the last result, from waypoints that it left out.

 private:
  /// A quintic that begins half way up a step of the acceleration overshoots by a fifth of the step, and its jerk there
  /// is 4.5 steps over its time. The first must stay within 0.4% of a joint's limit, and within 2% of what the joint
  /// uses, since the loads have little more in reserve.
  bool hardlySteps(std::size_t i, double window) const {
    if (i == 0 || i == cubics_.size()) return false;
    const double before = old_[i].time - old_[i - 1].time;
    const double after = old_[i + 1].time - old_[i].time;
    const double shorter = std::min(before, after);
    if (shorter < 1.1 * window) return false;
    const BothArms in = cubics_[i - 1].acceleration(before);
    const BothArms out = cubics_[i].acceleration(0);
    const BothArms step = (out - in).cwiseAbs();
    return (step.array() <= 0.1 * used_.array() && 9 * step.array() <= shorter * bounds_.jerk.array() &&
            in.array().abs().max(out.array().abs()) + step.array() / 5 <= 1.004 * bounds_.acceleration.array())
        .all();
  }

  /// The window begins in step `first`, or before the motion.
  Waypoint at(double time, double window, std::size_t first) const {
    const double begin = time - window;
    BothArms sum = std::max(0.0, -begin) * joined(old_.front().configuration.arms) +
                   std::max(0.0, time - old_.back().time) * joined(old_.back().configuration.arms);
    BothArms moved = BothArms::Zero(sum.size());
    BothArms gained = moved;
    std::size_t middle = first;
    for (std::size_t i = first; i < cubics_.size() && old_[i].time < time; ++i) {
      const double from = std::max(begin, old_[i].time) - old_[i].time;
      const double to = std::min(time, old_[i + 1].time) - old_[i].time;
      // Exact for a cubic, and free of differences between large numbers.
      const double length = to - from;
      const double half = (from + to) / 2;
      const BothArms acceleration = cubics_[i].acceleration(half);
      sum += length * (cubics_[i].position(half) + length * length / 24 * acceleration);
      moved += length * (cubics_[i].velocity(half) + length * length / 24 * cubics_[i].jerk());
      gained += length * acceleration;
      if (old_[i].time < time - window / 2) middle = i;
    }
    BothArms position = sum / window;
    // A joint that stands still keeps its very value.
    const BothArms near = joined(old_[middle].configuration.arms);
    for (int j = 0; j < position.size(); ++j)
      if (std::abs(position[j] - near[j]) < 1e-11 && std::abs(moved[j]) < 1e-13) position[j] = near[j];
    return {time, stateAt(position, middle, window > safeWindow), parted(cell_.robot, moved / window),
            parted(cell_.robot, gained / window)};
  }

  /// The object stays on its old lines, unless the arms have left theirs.
  Configuration stateAt(const BothArms& position, std::size_t step, bool followsArms) const {
    const auto shareOf = [&](std::size_t i) {
      const BothArms start = joined(old_[i].configuration.arms);
      const BothArms chord = joined(old_[i + 1].configuration.arms) - start;
      return (position - start).dot(chord) / (chord.squaredNorm() + 1e-300);
    };
    double share = shareOf(step);
    if (share < 0 && step > 0)
      share = shareOf(--step);
    else if (share > 1 && step + 1 < cubics_.size())
      share = shareOf(++step);
    const Configuration& from = old_[step].configuration;
    const Configuration& to = old_[step + 1].configuration;
    Configuration state = from.object.matrix() == to.object.matrix() && from.grippers == to.grippers
                              ? from
                              : blend(from, to, std::clamp(share, 0.0, 1.0));
    state.arms = parted(cell_.robot, position);
    if (chain_ && followsArms) {
      const auto heldBy = [&](int a) {
        return compose(cell_.arm(a).toolPose(state.arms[a]), chain_->grasp(a).tool.inverse());
      };
      state.object = interpolate(heldBy(0), heldBy(1), 0.5,
                                 (chain_->grasp(0).tool.translation() + chain_->grasp(1).tool.translation()) / 2);
    }
    return state;
  }

  const CellModel& cell_;
  const JointBounds& bounds_;
  std::span<const Waypoint> old_;
  const std::optional<ClosedChain>& chain_;
  std::vector<Cubic> cubics_;
  BothArms used_;  // each joint's hardest acceleration, and for one that hardly moves, a tenth of the others' share
};

Waypoints pathOf(const std::vector<Waypoint>& waypoints) {
  Waypoints path;
  path.reserve(waypoints.size());
  for (const Waypoint& waypoint : waypoints) path.push_back(waypoint.configuration);
  return path;
}

bool isValid(const CellModel& cell, const Waypoints& path, const std::optional<ClosedChain>& chain) {
  // Half of the margin, since the old lines had no more than all of it.
  constexpr double kMargin = kPlanningMargin / 2;
  return chain ? chain->validator(1.04).isValidPath(path, kMargin)
               : cell.validator.isValidPath(path, {.object = false, .margin = kMargin});
}

}  // namespace

void slowDown(std::span<Waypoint> waypoints, double factor) {
  for (Waypoint& waypoint : waypoints) {
    waypoint.time *= factor;
    for (Joints& velocity : waypoint.velocities) velocity /= factor;
    for (Joints& acceleration : waypoint.accelerations) acceleration /= factor * factor;
  }
}

std::vector<Waypoint> withJerkRamps(const CellModel& cell, const JointBounds& bounds, std::span<const Waypoint> cubics,
                                    const std::optional<ClosedChain>& chain) {
  // Slowing by k lets the window shrink by k³.
  constexpr double kSlowing = 1.04;

  MovingMean mean(cell, bounds, cubics, chain);
  const double needed = 1.01 * mean.neededWindow;
  for (int attempt = 0;; ++attempt) {
    const double slowing = std::pow(kSlowing, attempt * (1 + attempt / 8));
    const double forJerk = needed / (slowing * slowing * slowing);
    const double window = std::max(forJerk, std::min(kUsualWindow, mean.safeWindow));
    std::vector<Waypoint> waypoints = mean.over(window);
    if (window > mean.safeWindow && !isValid(cell, pathOf(waypoints), chain)) continue;
    // The object has no margin, so the corners that its new lines cut must be looked at.
    if (chain && window <= mean.safeWindow && !cell.checker().isFreePath(pathOf(waypoints), Scope::onlyObject()) &&
        window > kUsualWindow / 50) {
      mean.safeWindow = window / 3;
      continue;
    }
    slowDown(waypoints, std::max(slowing, (1 + 1e-7) * mean.haste));
    return waypoints;
  }
}

}  // namespace ompl::bimanual::detail
