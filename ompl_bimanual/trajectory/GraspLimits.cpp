#include "ompl_bimanual/trajectory/GraspLimits.h"

#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/trajectory/EffortLimits.h"
#include "ompl_bimanual/trajectory/FramesAlong.h"
#include "ompl_bimanual/validity/equilibrium/Efforts.h"
#include "ompl_bimanual/validity/equilibrium/Feet.h"

namespace ompl::bimanual::detail {
namespace {

/// The share of the grip force that a motion may need. Planning leaves less than this to the weight alone.
constexpr double kMostShare = 0.96;
static_assert(kMostShare * kWeightReserve > 1.05);

/// What the grippers must exert at one end of a step, in the object's frame.
struct EndLoad {
  Vector6 weight;
  Vector6 perAcceleration;
  Vector6 perSpeedSquared;
  double restingShare = 0;

  /// On a user's own path the weight alone may need all of the grip force.
  double mostShare() const { return std::max(kMostShare, 1.02 * restingShare); }
};

struct StepLoad {
  std::array<EndLoad, 2> ends;
  std::vector<Foot> feet{};
  bool isWeighed = false;       ///< Until it is, it has no feet and no resting shares.
  SquaredSpeeds cleared{0, 0};  ///< The last speeds that were found to hold.
  SquaredSpeeds clearedForArms{0, 0};

  Vector6 wrenchAt(int end, const SquaredSpeeds& speeds) const {
    return ends[end].weight + (speeds[1] - speeds[0]) / 2 * ends[end].perAcceleration +
           speeds[end] * ends[end].perSpeedSquared;
  }
};

class GraspLimits {
 public:
  GraspLimits(const CellModel& cell, const ClosedChain& chain, const RestToRestPath& curve)
      : cell_(cell),
        curve_(curve),
        inertia_(inertiaOf(cell.scene.object, cell.object.load.com)),
        equilibrium_(cell.object.load, chain.grasp(0), chain.grasp(1)),

        efforts_(cell, curve) {
    const std::vector<Pose> frames = massFramesOf(chain, toolsAlong(cell.robot, curve));
    loads_.reserve(curve.bends.size());
    for (std::size_t i = 2; i < frames.size(); i += 2)
      loads_.push_back(loadOver(frames[i - 2], frames[i - 1], frames[i]));
  }

  /// Adds the facets that `speeds` cross to `limits`. Returns whether there were any.
  bool tighten(std::size_t step, const SquaredSpeeds& speeds, bool lateRound, StepLimits& limits) {
    StepLoad& load = loads_[step];
    if (speeds == load.cleared) return false;
    const auto wrenchAt = [&](int end) { return load.wrenchAt(end, speeds); };
    if (equilibrium_.surelyBears(wrenchAt(0), kMostShare) && equilibrium_.surelyBears(wrenchAt(1), kMostShare)) {
      load.cleared = speeds;
      return false;
    }
    if (!load.isWeighed) {
      stand(load);
      if (equilibrium_.demand(wrenchAt(0)).share <= kMostShare &&
          equilibrium_.demand(wrenchAt(1)).share <= kMostShare) {
        load.cleared = speeds;
        return false;
      }
    }
    if (!std::exchange(load.isWeighed, true) && !(weigh(load) * kWeightReserve < 1.01)) {
      load.feet = feetBetween(cell_, curve_.points[step].object, curve_.points[step + 1].object);
      weigh(load);
    }
    stand(load);
    bool crossed = false;
    for (int end = 0; end < 2; ++end) {
      const EndLoad& at = load.ends[end];
      const double most = at.mostShare();
      const Demand demand = equilibrium_.demand(wrenchAt(end));
      if (std::isfinite(demand.share) && demand.share <= most) continue;
      crossed = true;
      if (lateRound) crawl(speeds, limits);
      if (!std::isfinite(demand.share + most)) continue;
      // A little inside the facet, so that the next round does not cross its neighbour by a hair.
      const double room = most - 0.03 * (most - at.restingShare) - demand.facet.dot(at.weight);
      limits.requireAt(end, demand.facet.dot(at.perAcceleration), demand.facet.dot(at.perSpeedSquared), room);
    }
    if (!crossed) load.cleared = speeds;
    return crossed;
  }

  /// The same for the arms' efforts, with the load shared as is best for them.
  ///
  /// With the dual's facet y and prices p, any bearable wrench w has y·w + Σ p (e - e₀) / room <= 1, where e is what an
  /// arm's own motion takes of a limit, and e₀ what it took when the room was measured. Both w and e are linear in the
  /// squared speeds.
  bool tightenForArms(std::size_t step, const SquaredSpeeds& speeds, bool lateRound, StepLimits& limits) {
    StepLoad& load = loads_[step];
    if ((!cell_.arm(0).limitsEffort && !cell_.arm(1).limitsEffort) || speeds == load.clearedForArms) return false;
    if (efforts_.tighten(step, speeds, limits)) return true;
    bool crossed = false;
    for (int end = 0; end < 2; ++end) {
      const Configuration& state = curve_.points[step + end];
      const std::array own = efforts_.at(step, end, (speeds[1] - speeds[0]) / 2, speeds[end]);
      ArmLimits arms = limitsAt(cell_, state, own, kMovingEffort);
      // A payload's rating allows for inertia.
      arms.erase(std::ranges::remove(arms, ArmLimit::kPayload, &ArmLimit::joint).begin(), arms.end());
      const Vector6 wrench = load.wrenchAt(end, speeds);
      if (equilibrium_.surelyBears(wrench, 1, arms)) continue;
      const EndLoad& at = load.ends[end];
      const double most = std::max(1.0, at.mostShare());
      Split split;
      stand(load);
      if (equilibrium_.demand(wrench, arms, split, most).share <= most) continue;
      // The support helps only where the arms could not carry the object even at rest.
      if (ArmLimits resting = limitsAt(cell_, state, kRestingEffort);
          load.feet.empty() && !(equilibrium_.demand(kWeightReserve * at.weight, resting, split, 1).share <= 1)) {
        load.feet = feetBetween(cell_, curve_.points[step].object, curve_.points[step + 1].object);
        stand(load);
      }
      const Demand demand = equilibrium_.demand(wrench, arms, split);
      if (demand.share <= most) continue;

      crossed = true;
      const std::array resting = efforts_.at(step, end, 0, 0);
      const std::array perAcceleration = efforts_.at(step, end, 1, 0, 0);
      const std::array perSpeedSquared = efforts_.at(step, end, 0, 1, 0);
      Vector3 cut(demand.facet.dot(at.perAcceleration), demand.facet.dot(at.perSpeedSquared),
                  demand.facet.dot(at.weight));
      for (const auto& [a, j, sign, row, room, price, isShared] : arms)
        if (price > 0)
          cut += price * sign / room * Vector3(perAcceleration[a][j], perSpeedSquared[a][j], resting[a][j] - own[a][j]);
      const bool cuts = cut.allFinite() && cut[2] < most &&
                        cut[0] * (speeds[1] - speeds[0]) / 2 + cut[1] * speeds[end] + cut[2] > most;
      if (cuts) limits.requireAt(end, cut[0], cut[1], 0.97 * (most - cut[2]));
      if (!cuts || lateRound) crawl(speeds, limits);
    }
    if (!crossed) load.clearedForArms = speeds;
    return crossed;
  }

 private:
  static void crawl(const SquaredSpeeds& speeds, StepLimits& limits) {
    const double most = std::max(speeds[0], speeds[1]) / 2;
    limits.require(1, 0, most);
    limits.require(0, 1, most);
  }

  /// Newton's and Euler's equations, on the parabola through the poses at u = 0, 1/2 and 1.
  StepLoad loadOver(const Pose& first, const Pose& middle, const Pose& last) const {
    const auto offsetOf = [&](const Pose& pose) {
      const Pose moved = relative(middle, pose);
      return (Vector6() << moved.translation(), rotationVector(moved.linear())).finished();
    };
    const Vector6 before = offsetOf(first);
    const Vector6 after = offsetOf(last);
    const Vector6 curvature = 4 * (before + after);
    const double mass = cell_.scene.object.mass;
    StepLoad load;
    for (int end = 0; end < 2; ++end) {
      const Vector6 rate = after - before + (end - 0.5) * curvature;
      const Vector3 spin = rate.tail<3>();
      const Matrix3 axes = (end == 0 ? first : last).linear();
      const Matrix3 toEnd = axes.transpose() * middle.linear();
      EndLoad& at = load.ends[end];
      at.weight << cell_.object.load.weight * axes.row(2).transpose(), Vector3::Zero();
      at.perAcceleration << mass * toEnd * rate.head<3>(), inertia_ * spin;
      at.perSpeedSquared << mass * toEnd * curvature.head<3>(),
          inertia_ * curvature.tail<3>() + spin.cross(inertia_ * spin);
    }
    return load;
  }

  void stand(const StepLoad& load) {
    equilibrium_.standOn((load.ends[0].weight + load.ends[1].weight).head<3>().normalized(), load.feet);
  }

  /// Returns the greater of the two resting shares.
  double weigh(StepLoad& load) {
    stand(load);
    for (EndLoad& end : load.ends) end.restingShare = equilibrium_.demand(end.weight).share;
    return std::max(load.ends[0].restingShare, load.ends[1].restingShare);
  }

  const CellModel& cell_;
  const RestToRestPath& curve_;
  Matrix3 inertia_;
  Equilibrium equilibrium_;

  std::vector<StepLoad> loads_;
  EffortLimits efforts_;
};

}  // namespace

std::vector<SquaredSpeeds> fastestSpeedsHolding(const CellModel& cell, const ClosedChain& chain,
                                                const RestToRestPath& curve, std::vector<StepLimits> steps) {
  // Past the first bound, a step is slowed by halves. Only a grasp that cannot hold even at rest gets to the second.
  // Each step has its own count, since slowing one may only move the hard acceleration on to the next.
  constexpr int kCutsByFacets = 30;
  constexpr int kMostCuts = 40;
  GraspLimits limits(cell, chain, curve);
  std::vector<int> cuts(steps.size(), 0);
  for (;;) {
    std::vector<SquaredSpeeds> speeds = fastestSpeeds(steps);
    bool crossed = false;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const bool late = cuts[i] >= kCutsByFacets;
      if (cuts[i] < kMostCuts &&
          (limits.tighten(i, speeds[i], late, steps[i]) || limits.tightenForArms(i, speeds[i], late, steps[i]))) {
        ++cuts[i];
        crossed = true;
      }
    }
    if (!crossed) return speeds;
  }
}

}  // namespace ompl::bimanual::detail
