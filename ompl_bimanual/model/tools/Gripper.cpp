#include "ompl_bimanual/model/tools/Gripper.h"

#include <algorithm>

#include "ompl_bimanual/base/Parallel.h"
#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/model/bodies/ExactPieces.h"

namespace ompl::bimanual::detail {

Gripper::Gripper(const Scene& scene, const ArmBodies& bodies, const Assembly& object, const Material& material)
    : scene_(scene), arm_(bodies.arm()), bodies_(bodies), object_(object), material_(material) {
  std::vector<Vector3> points;
  for (const Assembly::Part& part : bodies_.handAt(0).actual.parts()) {
    const Link& link = arm_.links[part.id];
    const Pose inTool = relative(arm_.tool, part.pose);
    for (const Vector3& vertex : surfaceOf(link.shapes).vertices) {
      points.push_back(apply(inTool, vertex));
      if (link.pad >= 0) openTip_ = std::max(openTip_, points.back().z());
    }
  }
  for (int corner = 0; corner < outline_.rows(); ++corner) {
    const Vector3 direction = Eigen::Vector3i(corner % 3 - 1, corner / 3 % 3 - 1, corner / 9 % 3 - 1).cast<double>();
    outline_.row(corner) =
        std::ranges::max(points, {}, [&](const Vector3& p) { return p.dot(direction); }).cast<float>();
  }
  outlineRadius_ = outline_.rowwise().norm().maxCoeff();
}

bool Gripper::isSameAs(const Gripper& other) const {
  const GripperDescription& a = description();
  const GripperDescription& b = other.description();
  const auto samePart = [&](const Assembly::Part& own, const Assembly::Part& theirs) {
    return own.tree == theirs.tree && arm_.links[own.id].pad == other.arm_.links[theirs.id].pad &&
           isSame(relative(arm_.tool, own.pose), relative(other.arm_.tool, theirs.pose));
  };
  return std::tie(a.kind, a.open, a.closed, a.stroke, a.pad) == std::tie(b.kind, b.open, b.closed, b.stroke, b.pad) &&
         std::ranges::all_of(std::array{0, ArmBodies::kLevels}, [&](int level) {
           return std::ranges::equal(bodies_.handAt(level).actual.parts(), other.bodies_.handAt(level).actual.parts(),
                                     samePart);
         });
}

std::vector<Grasp> Gripper::turnedFrom(const std::vector<Grasp>& grasps, const StopCondition& stop) const {
  constexpr std::size_t kTurnsOfEach = 4;
  constexpr std::size_t kMostTries = 8000;
  // Past this, the palm of jaws meets the edge that they pinch.
  constexpr double kWidestTurn = 1.2;
  std::vector<std::optional<Grasp>> closed(
      scene_.object.grasps.empty() ? std::min(kMostTries, kTurnsOfEach * grasps.size()) : 0);
  parallelFor(closed.size(), [&](std::size_t i) {
    if (stop()) return;
    const Grasp& grasp = grasps[i * grasps.size() / closed.size()];
    const Vector3 middle = grasp.middle();
    const Matrix3 turn =
        rotationAbout(grasp.tool.linear() * pressingAxis(), Random(1, i).uniform(-kWidestTurn, kWidestTurn));
    closed[i] = closeAt(poseOf(turn * grasp.tool.linear(), middle + turn * (grasp.tool.translation() - middle)));
    if (closed[i]) closed[i]->graspClass = grasp.graspClass;
  });
  std::vector<Grasp> turned;
  for (const std::optional<Grasp>& grasp : closed)
    if (grasp) turned.push_back(*grasp);
  return turned;
}

bool Gripper::touchesForbidden(const Grasp& grasp, double margin) const {
  if (scene_.object.noTouch.empty()) return false;
  const Shape pads = padsOf(grasp);
  return std::ranges::any_of(scene_.object.noTouch,
                             [&](const Shape& box) { return piecesAreNear(pads, pads.pose, box, box.pose, margin); });
}

bool Gripper::isClear(const Pose& objectInFlange, double grip, double clearance) const {
  const double tolerance = scene_.settings.tolerance;
  Hand spare;
  return !bodies_.hand(grip, spare).loosened.isNear(object_, objectInFlange, {clearance}) &&
         (tolerance == 0 || !bodies_.palm().isNear(object_, objectInFlange, {tolerance + clearance}));
}

double Gripper::backOffClearance() const {
  constexpr double kLeast = 1.5e-3;
  constexpr double kOverTolerance = 0.7e-3;
  return std::max(kLeast, scene_.settings.tolerance + kOverTolerance);
}

bool Gripper::isClearThroughout(const std::function<bool(double, double)>& provesClear, double low, double high) {
  constexpr double kShortest = 0.3e-3;
  const double middle = (low + high) / 2;
  if (provesClear(middle, middle - low)) return true;
  return middle - low > kShortest && provesClear(middle, 0) && isClearThroughout(provesClear, low, middle) &&
         isClearThroughout(provesClear, middle, high);
}

}  // namespace ompl::bimanual::detail
