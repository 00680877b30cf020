#include "ompl_bimanual/motion/transit/ArmTrajectory.h"

namespace ompl::bimanual::detail {
namespace {

MovingArm atRest(const Joints& q) { return {q, Joints::Zero(q.size())}; }

/// A chord over a time t strays a t² / 8 from its curve. This holds that to some 2 mrad, or a millimetre or two.
double stepFor(const Arm& arm) {
  constexpr double kSag = 2.5e-3;
  std::vector<double> accelerations;
  accelerations.reserve(arm.joints.size());
  for (const Joint& joint : arm.joints) accelerations.push_back(joint.acceleration);
  std::ranges::sort(accelerations);
  return std::sqrt(8 * kSag / accelerations[accelerations.size() / 2]);
}

}  // namespace

// Over a length of 1, rising to the speed p and falling to e covers (2 p² - e²) / 2a, which gives p.
ArmTrajectory::End::End(const Arm& arm, std::vector<Joints> points, double share)
    : path(std::move(points)), exit(atRest(path.back())) {
  if (path.size() < 2) return;
  const Joints way = (path.back() - path.end()[-2]) * static_cast<double>(path.size() - 1);
  double fastest = INFINITY;
  push = INFINITY;
  for (int j = 0; j < arm.size(); ++j) {
    const double distance = std::max({std::abs(way[j]), std::abs(path.back()[j] - path.front()[j]), 1e-9});
    push = std::min(push, arm.joints[j].acceleration / distance);
    fastest = std::min(fastest, arm.joints[j].velocity / distance);
  }
  push = std::min(push, fastest * fastest / 2);
  const double speed = share * std::sqrt(2 * push);
  peak = std::sqrt(push + speed * speed / 2);
  seconds = (2 * peak - speed) / push;
  exit.velocity = speed * way;
}

Joints ArmTrajectory::End::at(double time) const {
  if (path.size() < 2) return path.front();
  const double falling = std::max(0.0, time - peak / push);
  const double steps =
      std::clamp(push * (time * time / 2 - falling * falling), 0.0, 1.0) * static_cast<double>(path.size() - 1);
  const std::size_t index = std::min(static_cast<std::size_t>(steps), path.size() - 2);
  return path[index] + (steps - static_cast<double>(index)) * (path[index + 1] - path[index]);
}

ArmTrajectory::ArmTrajectory(const Arm& arm, std::array<std::vector<Joints>, 2> ends, PathTest isFree)
    : arm_(arm),
      ends_{End(arm, std::move(ends[0]), 0), End(arm, std::move(ends[1]), 0)},
      isFree_(std::move(isFree)),
      step_(stepFor(arm)) {}

bool ArmTrajectory::joinDirectly() { return tryShortcut(0, 0, -std::numeric_limits<double>::infinity()); }

void ArmTrajectory::joinBy(const VectorPath& path) {
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Ramp ramp(arm_, atRest(path[i - 1]), atRest(path[i]));
    pieces_.push_back({ramp, 0, ramp.seconds()});
  }
}

void ArmTrajectory::shortcut(int attempts, Random& random, const StopCondition& stop) {
  for (int attempt = 0; attempt < attempts && !stop(); ++attempt) {
    const double whole = middleSeconds();
    // The longest stretches gain the most, so the ends are drawn more often than other times.
    const auto draw = [&] { return whole * std::clamp(random.uniform(-0.3, 1.3), 0.0, 1.0); };
    const auto [first, last] = std::minmax({draw(), draw()});
    if (last > first && last - first < whole) tryShortcut(first, last, step_ / 3);
  }
}

double ArmTrajectory::middleSeconds() const {
  double total = 0;
  for (const Piece& piece : pieces_) total += piece.ends - piece.begins;
  return total;
}

MovingArm ArmTrajectory::middleAt(double time) const {
  for (const Piece& piece : pieces_) {
    if (time <= piece.ends - piece.begins) return piece.ramp.at(piece.begins + time);
    time -= piece.ends - piece.begins;
  }
  return pieces_.back().ramp.at(pieces_.back().ends);
}

Joints ArmTrajectory::at(double time) const {
  if (time <= ends_[0].seconds) return ends_[0].at(std::max(0.0, time));
  if (const double left = seconds() - time; left <= ends_[1].seconds) return ends_[1].at(std::max(0.0, left));
  return middleAt(time - ends_[0].seconds).position;
}

bool ArmTrajectory::isFree(const Ramp& ramp) const {
  const int steps = static_cast<int>(std::ceil(ramp.seconds() / step_));
  std::vector<Joints> points;
  points.reserve(steps + 1);
  points.push_back(ramp.at(0).position);
  for (int step = 1; step <= steps; ++step)
    if (!arm_.withinLimits(points.emplace_back(ramp.at(ramp.seconds() * step / steps).position))) return false;
  return isFree_(points);
}

bool ArmTrajectory::tryShortcut(double first, double last, double leastGain) {
  struct Option {
    std::array<End, 2> ends;
    Ramp ramp;
    double seconds;
  };
  const std::array anew{first == 0, last == middleSeconds()};
  const auto sharesAt = [&](int end) {
    return anew[end] && ends_[end].path.size() > 1 ? std::vector{0.0, 0.5, 0.95} : std::vector{0.0};
  };
  std::vector<Option> options;
  for (const double leaving : sharesAt(0)) {
    for (const double arriving : sharesAt(1)) {
      std::array ends{anew[0] ? End(arm_, ends_[0].path, leaving) : ends_[0],
                      anew[1] ? End(arm_, ends_[1].path, arriving) : ends_[1]};
      const Ramp ramp(arm_, anew[0] ? ends[0].exit : middleAt(first),
                      anew[1] ? MovingArm{ends[1].exit.position, -ends[1].exit.velocity} : middleAt(last));
      const double total = ends[0].seconds + ramp.seconds() + ends[1].seconds;
      if (total < ends_[0].seconds + last - first + ends_[1].seconds - leastGain)
        options.push_back({std::move(ends), ramp, total});
    }
  }
  // Leaving faster swings wider, which is often what clears the object; so the slower options get their turn too.
  std::ranges::stable_sort(options, {}, &Option::seconds);
  const auto found = std::ranges::find_if(options, [&](const Option& option) { return isFree(option.ramp); });
  if (found == options.end()) return false;

  std::vector<Piece> before;
  std::vector<Piece> after;
  double time = 0;
  for (const Piece& piece : pieces_) {
    const double length = piece.ends - piece.begins;
    if (time < first) before.push_back({piece.ramp, piece.begins, piece.begins + std::min(length, first - time)});
    if (!anew[1] && time + length > last)
      after.push_back({piece.ramp, piece.begins + std::max(0.0, last - time), piece.ends});
    time += length;
  }
  before.push_back({found->ramp, 0, found->ramp.seconds()});
  before.insert(before.end(), after.begin(), after.end());
  pieces_ = std::move(before);
  ends_ = found->ends;
  return true;
}

}  // namespace ompl::bimanual::detail
