#include "ompl_bimanual/model/kinematics/NumericalIk.h"

#include <algorithm>

namespace ompl::bimanual::detail {
namespace {

constexpr int kSeedCount = 1024;
constexpr int kSeedsTried = 4;
constexpr double kLimitInset = 0.01;

/// A joint with a full turn of travel has no limit that another turn would not get around.
bool isBounded(const Joint& joint) { return joint.slides || joint.upper - joint.lower < kTurn; }

/// For a positive definite `gram`. Eigen's Cholesky solver is not unrolled, and would be a third of each iteration.
Vector6 solved(Eigen::Matrix<double, 6, 6> gram, Vector6 x) {
#pragma GCC unroll 6
  for (int k = 0; k < 6; ++k) {
    const double scale = 1 / gram(k, k);
    Vector6 column = scale * gram.col(k);
    column[k] = 1 - scale;
    for (int j = k + 1; j < 6; ++j) gram.col(j) -= double{gram(k, j)} * column;
    x -= double{x[k]} * column;
  }
  return x;
}

/// The damped least-norm step, in which each joint takes part as far as its `freedom` lets it.
Joints leastStep(const Jacobian& jacobian, const Joints& freedom, const Vector6& error) {
  Eigen::Matrix<double, 6, 6> gram = (0.02 * error.squaredNorm() + 1e-12) * Eigen::Matrix<double, 6, 6>::Identity();
  for (int j = 0; j < jacobian.cols(); ++j) {
    const Vector6 column = jacobian.col(j);
    gram.noalias() += freedom[j] * column * column.transpose();
  }
  const Vector6 force = solved(gram, error);
  Joints step(jacobian.cols());
  for (int j = 0; j < jacobian.cols(); ++j) step[j] = freedom[j] * jacobian.col(j).dot(force);
  return step;
}

/// Slows the joints that `step` takes towards a limit that is near. Returns whether there were any.
bool brakeNearLimits(const Arm& arm, const Joints& q, const Joints& step, Joints& freedom) {
  bool braked = false;
  for (int j = 0; j < arm.size(); ++j) {
    const Joint& joint = arm.joints[j];
    const double room = step[j] > 0 ? joint.upper - q[j] : q[j] - joint.lower;
    const double zone = 0.12 * (joint.upper - joint.lower);
    if (!isBounded(joint) || room >= zone) continue;
    freedom[j] = std::max(1e-4, room * room / (zone * zone));
    braked = true;
  }
  return braked;
}

}  // namespace

bool converge(const Arm& arm, const Pose& tool, Joints& q) {
  constexpr int kMostIterations = 30;
  constexpr double kTolerance = 1e-9;
  constexpr double kLongestStep = 0.7;
  const bool redundant = arm.hasSpareJoints();
  Jacobian jacobian;
  double best = INFINITY;
  for (int iteration = 0, stalls = 0; iteration < kMostIterations; ++iteration) {
    const Pose at = arm.jacobian(q, jacobian);
    Vector6 error;
    error << (tool.translation() - at.translation()) / arm.reach.radius,
        rotationVector(tool.linear() * at.linear().transpose());
    const double size = error.norm();
    if (size < kTolerance) return true;
    if (size > 0.85 * best && ++stalls > 2) return false;
    best = std::min(best, size);

    jacobian.topRows<3>() /= arm.reach.radius;
    Joints freedom = Joints::Ones(arm.size());
    Joints step = leastStep(jacobian, freedom, error);
    if (redundant && brakeNearLimits(arm, q, step, freedom)) step = leastStep(jacobian, freedom, error);
    q += std::min(1.0, kLongestStep / step.cwiseAbs().maxCoeff()) * step;
    for (int j = 0; redundant && j < arm.size(); ++j) {
      const Joint& joint = arm.joints[j];
      const double inset = kLimitInset * (joint.upper - joint.lower) / kTurn;
      if (isBounded(joint)) q[j] = std::clamp(q[j], joint.lower + inset, joint.upper - inset);
    }
  }
  return false;
}

Joints selfMotion(const Arm& arm, const Joints& q, const Joints& like) {
  Jacobian jacobian;
  arm.jacobian(q, jacobian);
  const auto spare = [&](const Joints& way) {
    constexpr double kSmall = 1e-6;  // so that the step is not damped
    return Joints(way - leastStep(jacobian, Joints::Ones(arm.size()), kSmall * (jacobian * way)) / kSmall);
  };
  Joints best = spare(like);
  for (int i = 1; like.isZero() && i <= arm.flangeFrame; ++i)
    if (const Joints way = spare(Joints::Unit(arm.size(), arm.frames[i].variable)); way.norm() > best.norm())
      best = way;
  return best.normalized();
}

NumericalIk::NumericalIk(const Arm& arm, std::shared_ptr<const InverseKinematics> enumerator)
    : arm_(arm), enumerator_(std::move(enumerator)) {
  if (enumerator_) return;
  Random random(1);
  seedFeatures_.resize(kSeedCount, 6);
  for (int i = 0; i < kSeedCount; ++i) {
    Joints q = arm.home;
    for (int j = 0; j < arm.size(); ++j) {
      const Joint& joint = arm.joints[j];
      const double low = isBounded(joint) ? joint.lower : std::max(joint.lower, q[j] - kPi);
      const double high = isBounded(joint) ? joint.upper : std::min(joint.upper, q[j] + kPi);
      // The mean of two draws keeps most seeds away from the limits.
      const double first = random.uniform(low, high);
      q[j] = (first + random.uniform(low, high)) / 2;
    }
    seeds_.push_back(q);
    seedFeatures_.row(i) = featuresOf(arm.toolPose(q));
  }
}

Eigen::Matrix<float, 1, 6> NumericalIk::featuresOf(const Pose& tool) const {
  Vector6 features;
  features << 2.5 * (apply(tool, arm_.reach.wrist) - arm_.reach.shoulder) / arm_.reach.radius, tool.linear().col(2);
  return features.transpose().cast<float>();
}

void NumericalIk::solve(const Pose& tool, std::vector<Solution>& solutions) const {
  if (enumerator_) {
    enumerator_->solve(tool, solutions);
    return;
  }
  const auto features = featuresOf(tool);
  Eigen::Array<float, kSeedCount, 1> distances = Eigen::Array<float, kSeedCount, 1>::Zero();
  for (int k = 0; k < 6; ++k) distances += (seedFeatures_.col(k).array() - features[k]).square();
  const auto first = std::ssize(solutions);
  const int last = arm_.frames[arm_.flangeFrame].variable;
  for (int attempt = 0; attempt < kSeedsTried; ++attempt) {
    const auto nearest = std::ranges::find(distances, distances.minCoeff()) - distances.begin();
    distances[nearest] = INFINITY;
    Joints q = seeds_[nearest];
    if (const Joint& roll = arm_.joints[last]; !roll.slides) {
      // Seeds are chosen without regard to the tool's roll, which the last joint mostly sets.
      Jacobian jacobian;
      const Pose at = arm_.jacobian(q, jacobian);
      const double turn = rotationVector(tool.linear() * at.linear().transpose()).dot(jacobian.col(last).tail<3>());
      q[last] = std::clamp(nearestTurn(q[last] + turn, (roll.lower + roll.upper) / 2), roll.lower, roll.upper);
    }
    if (!converge(arm_, tool, q)) continue;
    const auto repeats = [&](const Solution& known) { return (known.q - q).norm() < 0.3; };
    if (std::none_of(solutions.begin() + first, solutions.end(), repeats)) solutions.push_back({q, attempt});
  }
}

bool NumericalIk::follow(const Pose& tool, int /*branch*/, Joints& q) const { return converge(arm_, tool, q); }

}  // namespace ompl::bimanual::detail
