#include "ompl_bimanual/model/robot/Arm.h"

#include <Eigen/Cholesky>
#include <algorithm>

#include <span>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/Angle.h"

namespace ompl::bimanual::detail {

Pose Frame::at(const Pose& parentPose, double driver) const {
  Pose pose = compose(parentPose, origin);
  const double value = multiplier * driver + offset;
  if (slides) return shifted(pose, value * pose.linear().col(2));
  const auto [cosine, sine] = Angle::of(value);
  const Eigen::Vector4d x = pose.matrix().col(0);
  const Eigen::Vector4d y = pose.matrix().col(1);
  pose.matrix().col(0) = cosine * x + sine * y;
  pose.matrix().col(1) = cosine * y - sine * x;
  return pose;
}

double Joint::speedAt(double value, bool upwards) const {
  constexpr double kCreep = 0.01;  // or the end of the range could never be reached
  double speed = velocity;
  for (const SlowZone& zone : slowZones) {
    const double distance = std::max(0.0, upwards ? zone.upper - value : value - zone.lower);
    speed = std::min(
        speed, std::max(kCreep, zone.gain * distance + std::sqrt(2 * zone.deceleration * distance) - zone.offset));
  }
  return speed;
}

void RigidBody::add(double kilograms, const Pose& pose, const Matrix3& central) {
  const Vector3 at = pose.translation();
  mass += kilograms;
  moment += kilograms * at;
  inertia += pose.linear() * central * pose.linear().transpose() +
             kilograms * (at.squaredNorm() * Matrix3::Identity() - at * at.transpose());
}

std::vector<std::string> Arm::jointNames() const {
  std::vector<std::string> names;
  names.reserve(joints.size());
  for (const Joint& joint : joints) names.push_back(joint.name);
  return names;
}

void Arm::requireSize(const Joints& q) const {
  if (q.size() != size())
    reject("{} joint values for the {} joints of '{}'; give one for each", q.size(), size(), name);
}

Pose Arm::carriage(const Joints& q) const {
  Pose pose = Pose::Identity();
  for (int j = 0; j < sharedJoints; ++j) pose = frames[j + 1].at(pose, q[j]);
  return compose(pose, toLastSharedFrame);
}

[[gnu::flatten]] void Arm::poseFrames(const Joints& q, FramePoses& poses) const {
  poses[0] = frames[0].origin;
  for (int i = 1; i < armFrames; ++i) poses[i] = frames[i].at(poses[frames[i].parent], q[frames[i].variable]);
}

std::vector<Pose> Arm::linkPoses(const Joints& q, double grip) const {
  std::vector<Pose> framePoses(frames.size(), Pose::Identity());
  for (std::size_t i = 1; i < frames.size(); ++i)
    framePoses[i] = frames[i].at(framePoses[frames[i].parent], frames[i].variable < 0 ? grip : q[frames[i].variable]);
  std::vector<Pose> poses;
  poses.reserve(links.size());
  for (const Link& link : links) poses.push_back(compose(framePoses[link.frame], link.offset));
  return poses;
}

Pose Arm::poseInFlange(const Link& link, double grip) const {
  Pose pose = link.offset;
  for (int i = link.frame; i != flangeFrame; i = frames[i].parent)
    pose = compose(frames[i].at(Pose::Identity(), grip), pose);
  return pose;
}

[[gnu::flatten]] Pose Arm::toolPose(const Joints& q) const {
  Pose pose = Pose::Identity();
  for (int i = 1; i <= flangeFrame; ++i) pose = frames[i].at(pose, q[frames[i].variable]);
  return compose(pose, tool);
}

Pose Arm::jacobian(const Joints& q, Jacobian& out) const {
  FramePoses poses;
  poseFrames(q, poses);
  Pose pose = compose(poses[flangeFrame], tool);
  out.setZero(6, size());
  for (int i = 1; i <= flangeFrame; ++i) {
    const Vector3 axis = frames[i].multiplier * poses[i].linear().col(2);
    auto column = out.col(frames[i].variable);
    if (frames[i].slides) {
      column.head<3>() += axis;
    } else {
      column.head<3>() += axis.cross(Vector3(pose.translation() - poses[i].translation()));
      column.tail<3>() += axis;
    }
  }
  return pose;
}

bool Arm::isSerial() const {
  return flangeFrame == sharedJoints + ownJoints() &&
         std::ranges::all_of(std::span(frames).subspan(1, flangeFrame),
                             [](const Frame& frame) { return frame.multiplier == 1 && frame.offset == 0; });
}

bool Arm::withinLimits(const Joints& q) const {
  constexpr double kRounding = 1e-12;
  for (int j = 0; j < size(); ++j)
    if (q[j] < joints[j].lower - kRounding || q[j] > joints[j].upper + kRounding) return false;
  return true;
}

double Arm::loosened(double grip, double share) const {
  if (command.isSwitch() && share > 0) return command.open;
  const auto [least, most] = std::minmax(command.open, command.closed);
  return std::clamp(grip + share * (command.open - command.closed), least, most);
}

/// A line through one point on each joint's axis keeps its length as the joints turn, so that length bounds the
/// reach. Reweighted least squares slides the points along their axes to make it least.
Reach measureReach(const Arm& arm) {
  const int count = arm.flangeFrame;
  FramePoses poses;
  arm.poseFrames(arm.home, poses);
  Eigen::VectorXd along = Eigen::VectorXd::Zero(count);
  const auto axis = [&](int i) -> Vector3 { return poses[i + 1].linear().col(2); };
  const auto point = [&](int i) -> Vector3 { return poses[i + 1].translation() + along[i] * axis(i); };
  for (int pass = 0; pass < 100; ++pass) {
    Eigen::MatrixXd normal = 1e-3 * Eigen::MatrixXd::Identity(count, count);
    Eigen::VectorXd pull = Eigen::VectorXd::Zero(count);
    for (int i = 0; i + 1 < count; ++i) {
      const Vector3 span = point(i + 1) - point(i);
      const double weight = 1 / (span.norm() + 1e-5);
      const double coupling = -axis(i).dot(axis(i + 1));
      normal.block<2, 2>(i, i) += weight * Eigen::Matrix2d{{1, coupling}, {coupling, 1}};
      pull.segment<2>(i) += weight * Vector2(axis(i).dot(span), -axis(i + 1).dot(span));
    }
    along += normal.llt().solve(pull);
  }
  Reach reach{point(0), 0, apply(arm.toolPose(arm.home).inverse(), point(count - 1))};
  for (int i = 0; i < count; ++i) {
    if (i > 0) reach.radius += (point(i) - point(i - 1)).norm();
    const int j = arm.frames[i + 1].variable;
    const Joint& joint = arm.joints[j];
    if (arm.frames[i + 1].slides)
      reach.radius +=
          std::abs(arm.frames[i + 1].multiplier) * std::max(joint.upper - arm.home[j], arm.home[j] - joint.lower);
  }
  return reach;
}

}  // namespace ompl::bimanual::detail
