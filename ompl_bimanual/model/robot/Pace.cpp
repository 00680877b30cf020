#include "ompl_bimanual/model/robot/Pace.h"

#include <boost/container/small_vector.hpp>

namespace ompl::bimanual::detail {
namespace {

/// For a unit of path that takes `cruise` seconds at full speed, and `push` squared seconds at full acceleration.
/// Full speed is reached if cruise² > push, and the ramps then add push / cruise; otherwise they meet halfway.
double restToRest(double cruise, double push) {
  return cruise * cruise > push ? cruise + push / cruise : 2 * std::sqrt(push);
}

/// A coarse TOPP: the squared speed at each corner is capped by the velocities and by the bend, then passed forwards
/// and backwards under what the bend leaves of the accelerations.
template <typename Vector, typename StepAt>
double secondsOver(std::size_t count, StepAt stepAt, const Vector& perVelocity, const Vector& perAcceleration) {
  struct Step {
    double length;
    double cruise;
    double push;
    double bend;  // at its start
  };
  boost::container::small_vector<Step, 64> steps;
  Vector before = perVelocity;
  for (std::size_t i = 0; i < count; ++i) {
    Vector way = stepAt(i);
    const double length = way.norm();
    if (length < 1e-9) continue;
    way /= length;
    const double turn = steps.empty() ? 0 : (way - before).cwiseAbs().cwiseProduct(perAcceleration).maxCoeff();
    steps.push_back({length, way.cwiseAbs().cwiseProduct(perVelocity).maxCoeff(),
                     way.cwiseAbs().cwiseProduct(perAcceleration).maxCoeff(),
                     steps.empty() ? 0 : 2 * turn / (length + steps.back().length)});
    before = way;
  }
  if (steps.empty()) return 0;
  if (steps.size() == 1) return restToRest(steps[0].length * steps[0].cruise, steps[0].length * steps[0].push);
  boost::container::small_vector<double, 65> squared(steps.size() + 1, 0);
  const auto after = [](const Step& step, double start) {
    return start + 2 * step.length * std::max(0.2, 1 - start * step.bend / 2) / step.push;
  };
  for (std::size_t i = 1; i < steps.size(); ++i)
    squared[i] =
        std::min(after(steps[i - 1], squared[i - 1]), 1 / std::max(steps[i].cruise * steps[i].cruise, steps[i].bend));
  double seconds = 0;
  for (std::size_t i = steps.size(); i-- > 0;) {
    squared[i] = std::min(squared[i], after(steps[i], squared[i + 1]));
    seconds += 2 * steps[i].length / (std::sqrt(squared[i]) + std::sqrt(squared[i + 1]));
  }
  return seconds;
}

}  // namespace

Pace::Pace(const Arm& arm) : perVelocity_(arm.size()), perAcceleration_(arm.size()) {
  constexpr double kShortMove = 0.7;
  Joints move(arm.size());
  for (int j = 0; j < arm.size(); ++j) {
    const Joint& joint = arm.joints[j];
    perVelocity_[j] = 1 / joint.velocity;
    perAcceleration_[j] = 1 / joint.acceleration;
    move[j] = j < arm.sharedJoints
                  ? 0
                  : std::min(joint.upper - joint.lower, joint.slides ? kShortMove * arm.reach.radius / 4 : kShortMove);
  }
  shortMoveSeconds_ = between(Joints::Zero(arm.size()), move);
}

double Pace::between(const Joints& from, const Joints& to) const {
  double cruise = 0;
  double push = 0;
  for (int j = 0; j < from.size(); ++j) {
    const double distance = std::abs(to[j] - from[j]);
    cruise = std::max(cruise, distance * perVelocity_[j]);
    push = std::max(push, distance * perAcceleration_[j]);
  }
  return restToRest(cruise, push);
}

double Pace::atLeast(const Joints& from, const Joints& to) const {
  double seconds = 0;
  for (int j = 0; j < from.size(); ++j) {
    const double distance = std::abs(to[j] - from[j]);
    seconds = std::max(seconds, restToRest(distance * perVelocity_[j], distance * perAcceleration_[j]));
  }
  return seconds;
}

double Pace::along(std::span<const Joints> path) const {
  return secondsOver(
      path.size() - 1, [&](std::size_t i) { return Joints(path[i + 1] - path[i]); }, perVelocity_, perAcceleration_);
}

double Pace::along(const std::array<Pace, 2>& paces, std::span<const Configuration> path) {
  return secondsOver(
      path.size() - 1, [&](std::size_t i) { return BothArms(joined(path[i + 1].arms) - joined(path[i].arms)); },
      joined({paces[0].perVelocity_, paces[1].perVelocity_}),
      joined({paces[0].perAcceleration_, paces[1].perAcceleration_}));
}

}  // namespace ompl::bimanual::detail
