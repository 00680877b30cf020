#include "ompl_bimanual/trajectory/Smoothing.h"

#include "ompl_bimanual/trajectory/Sag.h"

namespace ompl::bimanual::detail {
namespace {

/// How far a point of an arm or of the object gets from where a step's straight line would take it.
constexpr double kMostSag = 0.75 * kPlanningMargin;
/// What a transit keeps of the room that it has around a corner.
constexpr double kRoom = 1e-3;
/// The sag of lines that keep that room. It stays below what an export takes for a curve that leaves its line.
constexpr double kSagInRoom = kRoom / 4;

BothArms stepBetween(const Configuration& from, const Configuration& to) { return joined(to.arms) - joined(from.arms); }

/// In joint space.
double turnAt(const Waypoints& path, std::size_t corner) {
  const BothArms in = stepBetween(path[corner - 1], path[corner]).normalized();
  const BothArms out = stepBetween(path[corner], path[corner + 1]).normalized();
  return 2 * std::atan2((in - out).norm(), (in + out).norm());
}

bool gripperMoves(const Configuration& from, const Configuration& to) {
  return std::abs(from.grippers[0] - to.grippers[0]) + std::abs(from.grippers[1] - to.grippers[1]) > 1e-9;
}

/// Without lines so short that their direction is noise.
Waypoints withoutStubs(const Waypoints& path) {
  constexpr double kShortestLine = 1e-5;
  Waypoints kept{path.front()};
  for (const Configuration& next : path)
    if (stepBetween(kept.back(), next).norm() > kShortestLine || gripperMoves(kept.back(), next)) kept.push_back(next);
  if (kept.size() == 1) kept.push_back(path.back());
  kept.back() = path.back();
  return kept;
}

/// Draws each waypoint of a transfer towards its neighbours, and closes the chain again. Its waypoints are so dense
/// that blends between them alone would leave the corners of the object's path sharp.
std::optional<Waypoints> relaxed(const CellModel& cell, const ClosedChain& chain, const Waypoints& path, int passes) {
  const auto towards = [&](const Configuration& from, const Configuration& to) {
    Configuration half = blend(from, to, 0.5);
    half.object.translation() +=
        (apply(from.object, cell.object.load.com) + apply(to.object, cell.object.load.com)) / 2 -
        apply(half.object, cell.object.load.com);
    return half;
  };
  // The straight ways stay, and so do the next two waypoints, whose corners can then be rounded clear of them.
  std::vector<bool> stays(path.size());
  for (std::size_t i = 0; cell.rules.hasWays() && i < path.size(); ++i)
    if (cell.rules.wayAt(path[i].object))
      for (std::size_t near = i - std::min<std::size_t>(i, 2); near < std::min(path.size(), i + 3); ++near)
        stays[near] = true;
  Waypoints states = path;
  for (int pass = 0; pass < passes; ++pass) {
    Configuration before = towards(states[0], states[1]);
    for (std::size_t i = 1; i + 1 < states.size(); ++i) {
      const Configuration after = towards(states[i], states[i + 1]);
      if (!stays[i]) states[i] = towards(before, after);
      before = after;
    }
  }
  // The object keeps a good part of its height over the support, on which it would otherwise come to scrape.
  const double floor =
      std::min(cell.object.hull.lowest(path.front().object), cell.object.hull.lowest(path.back().object));
  if (!chain.projectAll(std::span(states).subspan(1, states.size() - 2))) return std::nullopt;
  for (std::size_t i = 1; i + 1 < states.size(); ++i)
    if (cell.object.hull.lowest(states[i].object) - floor <
            0.3 * (cell.object.hull.lowest(path[i].object) - floor) - 1e-9 ||
        stepBetween(states[i - 1], states[i]).cwiseAbs().maxCoeff() > kLargestJump)
      return std::nullopt;
  return chain.realise(states);
}

Waypoints relaxedIfSharp(const CellModel& cell, const ClosedChain& chain, Waypoints path) {
  constexpr double kSharp = 0.3;
  bool sharp = false;
  for (std::size_t i = 1; i + 1 < path.size(); ++i) sharp = sharp || turnAt(path, i) > kSharp;
  if (sharp)
    for (const int passes : {8, 2})
      if (const auto softer = relaxed(cell, chain, path, passes)) return withoutStubs(*softer);
  return path;
}

/// The quadratic Bézier curve with three control points. The object's turns count from the middle one.
class Parabola {
 public:
  Parabola(const Configuration& first, const Configuration& tip, const Configuration& last)
      : first_(first), tip_(tip), last_(last), turns_{turnTo(first.object), turnTo(last.object)} {}

  Configuration operator()(double u) const {
    const double before = (1 - u) * (1 - u);
    const double after = u * u;
    Configuration state = tip_;
    for (int a = 0; a < 2; ++a)
      state.arms[a] += before * (first_.arms[a] - tip_.arms[a]) + after * (last_.arms[a] - tip_.arms[a]);
    state.object.translation() += before * (first_.object.translation() - tip_.object.translation()) +
                                  after * (last_.object.translation() - tip_.object.translation());
    state.object = turned(state.object, before * turns_[0] + after * turns_[1]);
    return state;
  }

 private:
  Vector3 turnTo(const Pose& pose) const {
    return pose.linear() == tip_.object.linear() ? Vector3::Zero()
                                                 : rotationVector(relative(tip_.object, pose).linear());
  }

  const Configuration& first_;
  const Configuration& tip_;
  const Configuration& last_;
  std::array<Vector3, 2> turns_;
};

class Smoother {
 public:
  Smoother(const CellModel& cell, const Waypoints& path, const std::optional<ClosedChain>& chain)
      : cell_(cell), path_(path), chain_(chain), bounds_(cell) {
    if (chain) transfer_.emplace(chain->validator());
    // Timing changes its acceleration only between steps, so they are short beside the way to full speed.
    longestStep_ =
        std::clamp(bounds_.velocity.cwiseAbs2().cwiseQuotient(bounds_.acceleration).minCoeff() / 8, 0.005, 0.1);
  }

  std::vector<RestToRestPath> run() {
    std::vector<RestToRestPath> curves{{{path_.front()}}};
    double done = 0;  // the share of the line that the last blend took
    const std::vector<std::optional<Blend>> blends = findBlends();
    for (std::size_t i = 1; i < path_.size(); ++i) {
      const std::optional<Blend>& rounded = blends[i];
      addLine(curves.back(), i, done, rounded ? 1 - rounded->shares[0] : 1);
      done = rounded ? rounded->shares[1] : 0;
      if (rounded) {
        append(curves.back().points, rounded->points);
        curves.back().bends.resize(curves.back().points.size() - 1, rounded->bend);
      } else if (i + 1 < path_.size()) {
        curves.push_back({{path_[i]}});
      }
    }
    return curves;
  }

 private:
  /// A parabola in place of a corner.
  struct Blend {
    std::array<double, 2> shares;  ///< Of the line before, and of the line after.
    Waypoints points;
    BothArms bend;  ///< Of each step.
  };

  void addLine(RestToRestPath& curve, std::size_t end, double first, double last) const {
    constexpr int kLeastStepsFromRest = 4;
    constexpr double kStill = 1e-9;
    if (last <= first) return;
    const Configuration& from = path_[end - 1];
    const BothArms line = stepBetween(from, path_[end]);
    const int stops = line.isZero(kStill) ? 0 : (first == 0 ? 1 : 0) + (last == 1 ? 1 : 0);
    const int steps = std::max(
        {1, stops * kLeastStepsFromRest, static_cast<int>(std::ceil((last - first) * line.norm() / longestStep_))});
    for (int step = 1; step <= steps; ++step) {
      const double share = std::lerp(first, last, static_cast<double>(step) / steps);
      curve.points.push_back(share == 1 ? path_[end] : blend(from, path_[end], share));
      curve.bends.emplace_back(BothArms::Zero(line.size()));
    }
  }

  bool mayRound(std::size_t corner) const {
    constexpr double kSharpest = 0.95 * kPi;
    return corner + 1 < path_.size() && !gripperMoves(path_[corner - 1], path_[corner]) &&
           !gripperMoves(path_[corner], path_[corner + 1]) && turnAt(path_, corner) <= kSharpest;
  }

  /// For each waypoint. The widest blends are nearly always free, which is quicker to see for many at once.
  std::vector<std::optional<Blend>> findBlends() {
    constexpr std::size_t kAtOnce = 16;
    std::vector<std::optional<Blend>> blends(path_.size());
    for (std::size_t first = 1, last = 1; first < path_.size(); first = last = std::max(last, first + 1)) {
      Waypoints together;
      together.reserve(4 * kAtOnce);
      for (; last < first + kAtOnce && mayRound(last); ++last) {
        const Waypoints& points = blends[last].emplace(blendOf(last, 1, !chain_)).points;
        const bool touches = !together.empty() && together.back().arms == points.front().arms;
        together.insert(together.end(), points.begin() + (touches ? 1 : 0), points.end());
      }
      if (last > first + 1 && isValid(together, scopeOf(first, last))) continue;
      for (std::size_t corner = first; corner < last; ++corner)
        blends[corner] = widestFree(corner, std::move(*blends[corner]));
    }
    return blends;
  }

  /// `widest` if it will do, or else a smaller one.
  std::optional<Blend> widestFree(std::size_t corner, Blend widest) {
    Scope scope = scopeOf(corner, corner + 1);
    if (isValid(widest.points, scope)) return widest;
    if (!chain_) {
      scope.margin = 3 * kRoom;
      scope.margin = cell_.validator.isValid(path_[corner], scope) ? kRoom : kPlanningMargin;
      if (scope.margin < kRoom)
        if (Blend finer = blendOf(corner, 1, false); isValid(finer.points, scope)) return finer;
    }
    for (const double scale : {0.7, 0.5, 0.25, 0.1, 0.03})
      if (Blend rounded = blendOf(corner, scale, scope.margin == kRoom); isValid(rounded.points, scope)) return rounded;
    return std::nullopt;
  }

  /// For the corners from `first` to before `last`.
  Scope scopeOf(std::size_t first, std::size_t last) const {
    if (chain_) return Scope::transfer();
    const auto moves = [&](int a) {
      return std::ranges::any_of(std::span(path_).subspan(first, last - first + 1),
                                 [&](const Configuration& state) { return state.arms[a] != path_[first - 1].arms[a]; });
    };
    return {{moves(0), moves(1)}, true, false, true, kRoom};
  }

  bool isValid(const Waypoints& points, const Scope& scope) {
    return transfer_ ? transfer_->isValidPath(points) : cell_.validator.isValidPath(points, scope);
  }

  /// Of a whole blend from its chord. Two arms may sag towards each other.
  double armsSag(const Configuration& tip, const BothArms& in, const BothArms& out) const {
    const std::array levers = parted(cell_.robot, bounds_.lever);
    const std::array spreads = parted(cell_.robot, in.cwiseAbs().cwiseMax(out.cwiseAbs()));
    const std::array sags = parted(cell_.robot, (out - in) / 4);
    double sum = 0;
    for (int a = 0; a < 2; ++a)
      sum += mostMoved(cell_.robot.bodies[a], levers[a], tip.arms[a], tip.grippers[a], spreads[a], sags[a]);
    return sum;
  }

  /// A quicker and looser bound on the same. What a joint strays along the chord does not count.
  double sagByLevers(const BothArms& in, const BothArms& out) const {
    const BothArms sag = bounds_.lever.cwiseProduct(out - in) / 4;
    double most = 0;
    for (const BothArms* side : {&in, &out}) {
      const BothArms along = bounds_.lever.cwiseProduct(*side).normalized();
      most = std::max(most, (sag - sag.dot(along) * along).lpNorm<1>());
    }
    return most;
  }

  /// With `hasRoom`, its lines must be checked to keep kRoom.
  Blend blendOf(std::size_t corner, double scale, bool hasRoom) const {
    // Each side takes at most half of its line, and about twice the length of the other side.
    const double ratio =
        stepBetween(path_[corner], path_[corner + 1]).norm() / stepBetween(path_[corner - 1], path_[corner]).norm();
    const std::array shares{scale * (ratio < 0.4 ? ratio : 0.5), scale * (1 / ratio < 0.4 ? 1 / ratio : 0.5)};
    const Configuration& tip = path_[corner];
    const Configuration first = blend(path_[corner - 1], tip, 1 - shares[0]);
    const Configuration last = blend(tip, path_[corner + 1], shares[1]);
    const Parabola at(first, tip, last);

    const BothArms in = stepBetween(first, tip);
    const BothArms out = stepBetween(tip, last);
    const auto objectsSag = [&] {
      const Pose curved = at(0.5).object;
      const Pose straight = interpolate(first.object, last.object, 0.5);
      return metresBetween(curved, straight) +
             radiansBetween(curved, straight) * (cell_.object.radius + cell_.object.load.com.norm());
    };
    // As a multiple of what one step may sag.
    const double sag =
        hasRoom ? sagByLevers(in, out) / kSagInRoom : std::max(armsSag(tip, in, out), objectsSag()) / kMostSag;
    constexpr double kTurnPerStep = 0.15;
    const int steps =
        static_cast<int>(std::ceil(std::max({std::sqrt(sag), (in.norm() + out.norm()) / longestStep_,
                                             (out - in).norm() / std::min(in.norm(), out.norm()) / kTurnPerStep / 2})));

    Blend rounded{shares, {first}, (out - in) / (steps * steps)};
    rounded.points.reserve(steps + 1);
    for (int step = 1; step < steps; ++step) rounded.points.push_back(at(static_cast<double>(step) / steps));
    rounded.points.push_back(last);
    return rounded;
  }

  const CellModel& cell_;
  const Waypoints& path_;
  const std::optional<ClosedChain>& chain_;

  JointBounds bounds_;
  std::optional<TransferValidator> transfer_;
  double longestStep_;
};

}  // namespace

std::vector<RestToRestPath> smooth(const CellModel& cell, const Waypoints& path,
                                   const std::optional<ClosedChain>& chain) {
  Waypoints corners = withoutStubs(path);
  if (chain) corners = relaxedIfSharp(cell, *chain, std::move(corners));
  return Smoother(cell, corners, chain).run();
}

}  // namespace ompl::bimanual::detail
