#include "ompl_bimanual/io/robots/GripperGeometry.h"

#include <algorithm>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/Surface.h"

namespace ompl::bimanual::detail {
namespace {

/// Works in the flange link's frame.
class GripperSurvey {
 public:
  GripperSurvey(const Arm& arm, const Pose& flange) : arm_(arm), toFlange_(flange.inverse()) {}

  /// The points of all links in a frame.
  std::vector<Vector3> pointsOf(int frame, double grip) const {
    std::vector<Vector3> points;
    for (const Link& link : arm_.links)
      if (link.frame == frame)
        for (const Vector3& vertex : surfaceOf(link.shapes).vertices)
          points.push_back(toFlange_ * (arm_.poseInFlange(link, grip) * vertex));
    return points;
  }

  Eigen::AlignedBox3d boundsOf(int frame, double grip, const Matrix3& axes = Matrix3::Identity()) const {
    Eigen::AlignedBox3d bounds;
    for (const Vector3& point : pointsOf(frame, grip)) bounds.extend(axes.transpose() * point);
    return bounds;
  }

  /// The last link with shapes in each of the two moving frames that reach farthest from the flange.
  std::array<std::string, 2> findFingers() const {
    std::vector<std::pair<double, int>> reaches;
    for (int frame = arm_.armFrames; frame < std::ssize(arm_.frames); ++frame)
      if (const auto bounds = boundsOf(frame, arm_.gripper.closed); !bounds.isEmpty())
        reaches.emplace_back(-bounds.center().norm(), frame);
    if (reaches.size() < 2)
      reject("fewer than two moving links have collision geometry; name the two pad links in `fingers`");
    std::ranges::sort(reaches);
    std::array<std::string, 2> names;
    for (const Link& link : arm_.links)
      for (int finger = 0; finger < 2; ++finger)
        if (link.frame == reaches[finger].second && !link.shapes.empty()) names[finger] = link.name;
    std::ranges::sort(names);
    return names;
  }

  /// Is a third moving frame about as far out as the fingers?
  bool hasThirdFinger(const std::array<int, 2>& fingers) const {
    constexpr double kAboutAsFar = 0.96;
    const auto reachOf = [&](int frame) { return boundsOf(frame, arm_.gripper.closed).center().norm(); };
    for (int frame = arm_.armFrames; frame < std::ssize(arm_.frames); ++frame)
      if (std::ranges::count(fingers, frame) == 0 && arm_.frames[fingers[0]].parent != frame &&
          arm_.frames[fingers[1]].parent != frame && !boundsOf(frame, 0).isEmpty() &&
          reachOf(frame) > kAboutAsFar * std::min(reachOf(fingers[0]), reachOf(fingers[1])))
        return true;
    return false;
  }

  int frameOf(const std::string& name) const {
    const auto link = std::ranges::find(arm_.links.rbegin(), arm_.links.rend(), name, &Link::name);
    return link != arm_.links.rend() && arm_.inGripper(*link) && !pointsOf(link->frame, 0).empty() ? link->frame : -1;
  }

  /// The flat of a finger's outer half that faces the other finger, along `inward` times y.
  Eigen::AlignedBox3d padOf(int frame, double grip, const Matrix3& axes, double inward) const {
    constexpr double kFlat = 0.5e-3;
    const double half = boundsOf(frame, grip, axes).center().z();
    std::vector<Vector3> points;
    double face = -std::numeric_limits<double>::infinity();
    for (const Vector3& point : pointsOf(frame, grip))
      if (points.emplace_back(axes.transpose() * point).z() >= half) face = std::max(face, inward * points.back().y());
    Eigen::AlignedBox3d pad;
    for (const Vector3& point : points)
      if (std::abs(inward * point.y() - face) < kFlat) pad.extend(point);
    return pad;
  }

 private:
  const Arm& arm_;
  Pose toFlange_;
};

/// A `tcp` that is off the pads leaves no grasp, or one that does not hold what the plan counts on.
void requireTcpOnPads(const GripperSurvey& survey, const GripperDescription& gripper,
                      const std::array<int, 2>& frames) {
  // Pads that swing advance as they close, and may be rounded.
  constexpr double kLeeway = 0.02;
  const Matrix3 axes = gripper.tcp.value().linear();
  const Vector3 tcp = axes.transpose() * gripper.tcp->translation();
  const auto fingerAt = [&](int finger, double grip) { return survey.boundsOf(frames[finger], grip, axes); };
  const Eigen::AlignedBox3d finger = fingerAt(0, gripper.open).merged(fingerAt(0, gripper.closed));
  const double inward = std::copysign(1.0, fingerAt(1, gripper.open).center().y() - finger.center().y());
  const double deepest = std::min(finger.max().z() - gripper.pad[1] - kLeeway,
                                  survey.padOf(frames[0], gripper.open, axes, inward).min().z());
  if (tcp.z() < deepest || tcp.z() > finger.max().z() + gripper.pad[1] / 2 ||
      std::abs(tcp.x() - finger.center().x()) > finger.sizes().x() / 2 + gripper.pad[0] / 2)
    reject(
        "`tcp` is off the pads: the fingertips are {:.0f} mm from it along its z, and {:.0f} mm along its x. It is in "
        "the flange's frame, so move it with `mount`, or leave it out",
        1e3 * (finger.max().z() - tcp.z()), 1e3 * (finger.center().x() - tcp.x()));
}

}  // namespace

void deriveGripper(Arm& arm, const Pose& flange, bool orderEnds) {
  constexpr double kSmallestPad = 4e-3;
  GripperDescription& gripper = arm.gripper;
  const GripperSurvey survey(arm, flange);
  const bool findsFingers = gripper.fingers[0].empty();
  if (findsFingers) gripper.fingers = survey.findFingers();
  const std::array frames{survey.frameOf(gripper.fingers[0]), survey.frameOf(gripper.fingers[1])};
  if (frames[0] < 0 || frames[1] < 0) return;  // the caller says what is wrong with such fingers
  if (findsFingers && survey.hasThirdFinger(frames))
    reject(
        "it has more than two fingers; join those of one side by a fixed joint, and name one link of each side in "
        "`fingers`");
  if (!orderEnds && gripper.tcp && gripper.stroke != 0 && gripper.pad != std::array{0.0, 0.0}) {
    requireTcpOnPads(survey, gripper, frames);
    return;
  }

  const auto center = [&](int finger, double grip) { return survey.boundsOf(frames[finger], grip).center().eval(); };
  const auto across = [&](double grip) { return Vector3(center(1, grip) - center(0, grip)); };
  if (orderEnds && across(gripper.open).norm() < across(gripper.closed).norm()) std::swap(gripper.open, gripper.closed);
  const Vector3 closing = (across(gripper.open) - across(gripper.closed)).normalized();
  // A gripper points along one of its mount's axes: the one nearest to the way to its fingers.
  const Matrix3 mount = gripper.mount.linear();
  const Vector3 outward =
      mount.transpose() * ((center(0, gripper.open) + center(1, gripper.open)) / 2 - gripper.mount.translation());
  int axis = 0;
  outward.cwiseAbs().maxCoeff(&axis);
  const Vector3 approach = std::copysign(1.0, outward[axis]) * mount.col(axis);
  if (!gripper.tcp && closing.cross(approach).norm() < 0.9)
    reject("the fingers do not close across the way they point; give `tcp`");
  Matrix3 axes;
  axes << closing.cross(approach).normalized(), approach.cross(closing.cross(approach)).normalized(), approach;
  if (gripper.tcp) axes = gripper.tcp->linear();

  const double inward = std::copysign(1.0, closing.dot(axes.col(1)));
  const auto padsAt = [&](double grip) {
    return std::array{survey.padOf(frames[0], grip, axes, inward), survey.padOf(frames[1], grip, axes, -inward)};
  };
  const auto open = padsAt(gripper.open);
  const auto closed = padsAt(gripper.closed);
  if (gripper.stroke == 0) gripper.stroke = std::abs(open[1].center().y() - open[0].center().y());
  if (gripper.pad == std::array{0.0, 0.0})
    gripper.pad = {std::max(kSmallestPad, open[0].sizes().x()), std::max(kSmallestPad, open[0].sizes().z())};
  if (gripper.tcp) {
    requireTcpOnPads(survey, gripper, frames);
    return;
  }
  const Vector3 tip(closed[0].merged(closed[1]).center().x(), (open[0].center().y() + open[1].center().y()) / 2,
                    closed[0].max().z());
  gripper.tcp = poseOf(axes, axes * (tip - gripper.pad[1] / 2 * Vector3::UnitZ()));
}

}  // namespace ompl::bimanual::detail
