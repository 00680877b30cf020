#include "ompl_bimanual/model/robot/Stances.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kStanceUnit = 1e-3;
/// The share of its range that a joint keeps from each limit, unless `home` is nearer.
constexpr double kLimitShare = 0.01;
/// How far the side stances are from the first: in reaches, and in radians.
constexpr double kSideSlide = 0.35;
constexpr double kSideTurn = 0.6;

/// On the side to which the tools point at home, and a little below the shoulders; well below for arms that hang.
Vector3 frontOf(const Robot& robot) {
  constexpr double kAhead = 0.6;
  constexpr double kLeastDrop = 0.15;
  constexpr double kMostDrop = 0.5;
  const Vector3& first = robot.arm(0).reach.shoulder;
  const Vector3& second = robot.arm(1).reach.shoulder;
  const Vector3 middle = (first + second) / 2;
  Vector3 tools = -middle;
  for (int a = 0; a < 2; ++a) tools += robot.arm(a).toolPose(robot.arm(a).home).translation() / 2;
  const Vector3 across = (second - first).cross(Vector3::UnitZ()).normalized();
  const double reach = robot.reach();
  const double ahead = kAhead * std::sqrt(std::max(0.0, reach * reach - (first - middle).squaredNorm()));
  return middle + std::copysign(ahead, across.dot(tools)) * across -
         std::clamp(-tools.z(), kLeastDrop * reach, kMostDrop * reach) * Vector3::UnitZ();
}

}  // namespace

Stances::Stances(const Robot& robot, const ObjectModel& object)
    : arm_(robot.arm(0)),
      object_(object),
      joints_(robot.sharedJoints()),
      lower_(joints_),
      upper_(joints_),
      front_(frontOf(robot)) {
  for (const Vector3& vertex : object.hull.vertices) bounds_.extend(vertex);
  for (int j = 0; j < joints_; ++j) {
    const Joint& joint = arm_.joints[j];
    const auto stepsTo = [&](double limit) {
      const double room = std::abs(limit - arm_.home[j]) - kLimitShare * (joint.upper - joint.lower);
      return std::floor(std::max(0.0, joint.slides ? room : std::min(room, kTurn)) / kStanceUnit);
    };
    lower_[j] = arm_.home[j] - kStanceUnit * stepsTo(joint.lower);
    upper_[j] = arm_.home[j] + kStanceUnit * stepsTo(joint.upper);
  }
  Joints values(joints_);
  measureShoulders(robot, 0, values);
}

void Stances::measureShoulders(const Robot& robot, int joint, Joints& values) {
  if (joint == joints_) {
    for (int a = 0; a < 2; ++a) shoulders_[a].extend(robot.arm(a).shoulderAt(values));
    return;
  }
  constexpr double kLongestTurn = 0.4;
  const double range = upper_[joint] - lower_[joint];
  const int steps = arm_.joints[joint].slides ? 1 : 1 + static_cast<int>(std::min(range, kTurn) / kLongestTurn);
  for (int step = 0; step <= steps; ++step) {
    values[joint] = lower_[joint] + (arm_.joints[joint].slides ? range : std::min(range, kTurn)) * step / steps;
    measureShoulders(robot, joint + 1, values);
  }
}

double Stances::stepTowards(int j, const Pose& frame, const Vector3& from, const Vector3& to) const {
  // In reaches. A point nearer than this to the axis says little about the angle.
  constexpr double kLeastLever = 0.15;
  const Vector3 axis = frame.linear().col(2);
  if (arm_.joints[j].slides) return axis.dot(to - from);
  const Vector3 first = axis.cross(from - frame.translation());
  const Vector3 second = axis.cross(to - frame.translation());
  const double trust = std::min(1.0, std::min(first.norm(), second.norm()) / (kLeastLever * arm_.reach.radius));
  return trust * std::atan2(axis.dot(first.cross(second)), first.dot(second));
}

/// Each joint in turn, from the base up, brings the front as near to the object as it can.
Joints Stances::aimed(int stance, const Pose& object) const {
  // In radii of the object, above its underside. The centre of mass would have a lift move in every flip.
  constexpr double kHeldHeight = 0.3;
  Joints values = arm_.home.head(joints_);
  if (stance == count() - 1) return values;
  Vector3 target = apply(object, object_.load.com);
  target.z() = apply(object, bounds_.center()).z() - object.linear().row(2).cwiseAbs().dot(bounds_.sizes()) / 2 +
               kHeldHeight * object_.radius;
  Pose parent = Pose::Identity();
  for (int j = 0; j < joints_; ++j) {
    const Frame& frame = arm_.frames[j + 1];
    double step = stepTowards(j, frame.at(parent, values[j]), apply(arm_.carriage(values), front_), target);
    const auto inRange = [&](double change) {
      return std::clamp(change, lower_[j] - values[j], upper_[j] - values[j]);
    };
    // A range that is lopsided about home may hold the angle only the other way round.
    if (const double other = step - std::copysign(kTurn, step);
        !frame.slides && std::abs(inRange(other) - other) < std::abs(inRange(step) - step))
      step = other;
    if (stance > 0 && (stance - 1) / 2 == j) {
      const double side = std::min(frame.slides ? kSideSlide * arm_.reach.radius : kSideTurn, upper_[j] - lower_[j]);
      step = inRange(step) + (stance % 2 == 1 ? side : -side);
    }
    values[j] += kStanceUnit * std::round(inRange(step) / kStanceUnit);
    parent = frame.at(parent, values[j]);
  }
  return values;
}

int Stances::nearest(const Joints& q, const Pose& object) const {
  std::pair<double, int> best{INFINITY, 0};
  for (int stance = 0; joints_ > 0 && stance < count(); ++stance)
    best = std::min(best, {(aimed(stance, object) - q.head(joints_)).norm(), stance});
  return best.second;
}

Joints Stances::following(const Configuration& state, const Pose& to) const {
  if (joints_ == 0) return {};
  const int stance = nearest(state.arms[0], state.object);
  const Joints now = state.arms[0].head(joints_);
  return (aimed(stance, to) + (now - aimed(stance, state.object)))
      .cwiseMax(lower_.cwiseMin(now))
      .cwiseMin(upper_.cwiseMax(now));
}

Configuration Stances::moved(Configuration state, const Pose& to) const {
  setShared(state, following(state, to));
  state.object = to;
  return state;
}

}  // namespace ompl::bimanual::detail
