#include "ompl_bimanual/spaces/ClosedChainStateSpace.h"

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/motion/chain/ClosedChain.h"
#include "ompl_bimanual/motion/holds/HoldsAtPose.h"
#include "ompl_bimanual/motion/holds/ObjectPath.h"

namespace ompl::bimanual {
namespace {

using namespace detail;

/// RRT-Connect repeats a valid step for ever if it ends no nearer to its target, so no such step may be valid.
constexpr double kLeastHeadway = 0.05;

/// Draws poses of the object until the arms can hold it there within their limits.
class ChainSampler final : public base::StateSampler {
 public:
  ChainSampler(const ClosedChainStateSpace* space, const ClosedChain& chain, const Configuration& held)
      : StateSampler(space), chainSpace_(*space), cell_(space->cell()->model()), chain_(chain), held_(held) {}

  void sampleUniform(base::State* state) override {
    Configuration seed = held_;
    setShared(seed, cell_.stances.draw([&](double low, double high) { return rng_.uniformReal(low, high); }));
    const Vector3 shoulder = cell_.arm(0).shoulderAt(seed.arms[0]);
    sample(state, seed, held_, INFINITY, [&] {
      // Only poses that the first arm's wrist can reach are drawn, and uniformly among those.
      const Reach& reach = cell_.arm(0).reach;
      std::vector<double> offset(3);
      rng_.uniformInBall(reach.radius, offset);
      Eigen::Quaterniond turn;
      rng_.quaternion(turn.coeffs().data());
      return poseOf(turn.toRotationMatrix(),
                    shoulder + Vector3(offset.data()) - turn * apply(chain_.grasp(0).tool, reach.wrist));
    });
  }

  void sampleUniformNear(base::State* state, const base::State* near, double distance) override {
    const Configuration centre = chainSpace_.configuration(near);
    double spread = std::min(distance, kPi);
    sample(state, centre, centre, distance,
           [&] { return nudged(centre.object, spread *= 0.95, [&] { return rng_.uniformReal(-0.5, 0.5); }); });
  }

  void sampleGaussian(base::State* state, const base::State* mean, double deviation) override {
    const Configuration centre = chainSpace_.configuration(mean);
    sample(state, centre, centre, INFINITY,
           [&] { return nudged(centre.object, std::min(deviation, kPi), [&] { return rng_.gaussian(0, 0.3); }); });
  }

 private:
  template <typename Draw>
  Pose nudged(const Pose& pose, double spread, Draw draw) const {
    const Vector3 turn = Vector3::NullaryExpr([&] { return spread * draw(); });
    const Vector3 shift = Vector3::NullaryExpr([&] { return spread * cell_.robot.reach() * draw() / 2; });
    const Matrix3 rotation = rotationAbout(turn.normalized(), turn.norm()) * pose.linear();
    return poseOf(rotation, apply(pose, cell_.object.load.com) + shift - rotation * cell_.object.load.com);
  }

  template <typename Draw>
  void sample(base::State* state, const Configuration& seed, const Configuration& fallback, double radius, Draw draw) {
    constexpr int kMostDraws = 5000;
    for (int attempt = 0; attempt < kMostDraws; ++attempt) {
      Configuration drawn = seed;
      drawn.object = draw();
      if (!cell_.arm(1).mayReach(compose(drawn.object, chain_.grasp(1).tool), drawn.arms[1]) || !chain_.project(drawn))
        continue;
      for (int a = 0; a < 2; ++a) {
        const Joints none = Joints::Zero(drawn.arms[a].size());
        drawn.arms[a] += JointSpan(drawn.arms[a]).turnsToFit(cell_.arm(a), none).value_or(none);
      }
      const double apart = jointTravel(seed, drawn) + metresBetween(seed.object, drawn.object) +
                           radiansBetween(seed.object, drawn.object);
      if (!chain_.isRegular(drawn) || apart > 2 * radius) continue;
      chainSpace_.setConfiguration(state, drawn);
      return;
    }
    chainSpace_.setConfiguration(state, fallback);
  }

  const ClosedChainStateSpace& chainSpace_;
  const CellModel& cell_;
  const ClosedChain& chain_;
  const Configuration& held_;
};

}  // namespace

ClosedChainStateSpace::ClosedChainStateSpace(CellPtr cell, const Configuration& held)
    : BimanualStateSpace(std::move(cell)),
      held_(held),
      chain_(std::make_shared<ClosedChain>(requireChain(this->cell()->model(), held))) {
  setName("ClosedChain" + getName());
}

bool ClosedChainStateSpace::project(base::State* state) const {
  Configuration moved = configuration(state);
  if (!chain_->project(moved)) return false;
  setConfiguration(state, moved);
  return true;
}

bool ClosedChainStateSpace::project(Configuration& configuration) const {
  Configuration moved = configuration;
  if (!chain_->project(moved)) return false;
  configuration = moved;
  return true;
}

std::optional<std::vector<Configuration>> ClosedChainStateSpace::motionThrough(
    std::vector<Configuration> states) const {
  if (states.empty() || !chain_->projectAll(states)) return std::nullopt;
  return chain_->realise(states);
}

bool ClosedChainStateSpace::isFeasible(const Configuration& configuration) const {
  return chain_->isFeasible(configuration);
}

std::optional<std::vector<Configuration>> ClosedChainStateSpace::motion(const Configuration& from,
                                                                        const Configuration& to) const {
  if (chain_->validator(1).isValidPath(std::array{from, to}, 0)) return std::vector{from, to};
  // With room to spare, so that interpolate() stays on every motion that passes.
  for (const double t : {0.5, 0.001, 0.03, 0.1, 0.2, 0.35, 0.65, 0.8})
    if (!advance(from, to, t, 2 * kLeastHeadway) || !advance(to, from, t, 2 * kLeastHeadway)) return std::nullopt;
  return chain_->follow(from, straightPath(chain_->cell(), from.object, to.object), &to);
}

void ClosedChainStateSpace::interpolate(const base::State* from, const base::State* to, double t,
                                        base::State* state) const {
  if (t <= 0 || t >= 1) {
    if (const base::State* end = t <= 0 ? from : to; end != state) copyState(state, end);
    return;
  }
  const Configuration start = configuration(from);
  const Configuration end = configuration(to);
  const auto closed = advance(start, end, t, kLeastHeadway);
  setConfiguration(state, closed ? *closed : blend(start, end, t));
}

std::optional<Configuration> ClosedChainStateSpace::advance(const Configuration& from, const Configuration& to,
                                                            double t, double headway) const {
  Configuration between = blend(from, to, t);
  between.object = detail::interpolate(from.object, to.object, t, cell()->model().object.load.com);
  if (!chain_->project(between) || !chain_->isRegular(between)) return std::nullopt;
  const auto toGo = [&](const Configuration& state) {
    const auto* object = as<base::CompoundStateSpace>(0);
    return weights_[0] * (object->getSubspaceWeight(0) * metresBetween(state.object, to.object) +
                          object->getSubspaceWeight(1) * radiansBetween(state.object, to.object) / 2) +
           weights_[1] * (state.arms[0] - to.arms[0]).norm() + weights_[2] * (state.arms[1] - to.arms[1]).norm();
  };
  return toGo(between) <= (1 - headway * t) * toGo(from) ? std::optional(between) : std::nullopt;
}

base::StateSamplerPtr ClosedChainStateSpace::allocDefaultStateSampler() const {
  return std::make_shared<ChainSampler>(this, *chain_, held_);
}

void ClosedChainStateSpace::sanityChecks() const {
  sanityChecks(std::numeric_limits<double>::epsilon(), std::numeric_limits<float>::epsilon(),
               ~unsigned{STATESPACE_INTERPOLATION});
}

}  // namespace ompl::bimanual
