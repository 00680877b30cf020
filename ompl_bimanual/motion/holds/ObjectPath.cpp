#include "ompl_bimanual/motion/holds/ObjectPath.h"

namespace ompl::bimanual::detail {
namespace {

constexpr double kStepRadians = 0.14;
constexpr double kStepReaches = 0.08;
constexpr int kLeastArcSteps = 5;

int stepsFor(const CellModel& cell, const Pose& from, const Pose& to, double radians) {
  const double metres = (apply(to, cell.object.load.com) - apply(from, cell.object.load.com)).norm();
  return std::max(
      1, static_cast<int>(std::ceil(std::max(radians / kStepRadians, metres / (kStepReaches * cell.robot.reach())))));
}

void extend(const CellModel& cell, ObjectPath& path, const Pose& to) {
  const Pose from = path.back();
  const int steps = stepsFor(cell, from, to, radiansBetween(from, to));
  for (int step = 1; step < steps; ++step)
    path.push_back(interpolate(from, to, static_cast<double>(step) / steps, cell.object.load.com));
  path.push_back(to);
}

/// A turn as a tilt about a level axis, and then a spin about the vertical.
std::pair<Eigen::AngleAxisd, double> tiltAndSpin(const Pose& from, const Pose& to) {
  const Eigen::Quaterniond turn(to.linear() * from.linear().transpose());
  const double spin = std::hypot(turn.z(), turn.w()) < 1e-6 ? 0 : nearestTurn(2 * std::atan2(turn.z(), turn.w()), 0);
  return {Eigen::AngleAxisd(rotationAbout(Vector3::UnitZ(), -spin) * turn.toRotationMatrix()), spin};
}

/// Rolls the object over its edges, none of which slips, and then slides it the rest of the way.
ObjectPath tipPath(const CellModel& cell, const Pose& from, const Pose& to) {
  // Short steps, so that it does not sag into the support between them.
  const Eigen::AngleAxisd tilt = tiltAndSpin(from, to).first;
  const int steps = static_cast<int>(std::ceil(3 * tilt.angle() / kStepRadians));
  const double floor = cell.object.hull.lowest(to);
  ObjectPath path{from};
  for (int step = 1; step <= steps; ++step) {
    const Matrix3 rotation = rotationAbout(tilt.axis(), tilt.angle() * step / steps) * from.linear();
    const Vector3 up = (rotation + path.back().linear()).row(2);
    const Vector3 pivot =
        std::ranges::min(cell.object.hull.vertices, {}, [&](const Vector3& vertex) { return up.dot(vertex); });
    const Pose pose = poseOf(rotation, apply(path.back(), pivot) - rotation * pivot);
    path.push_back(shifted(pose, {0, 0, floor - cell.object.hull.lowest(pose)}));
  }
  if (isNear(path.back(), to, 1e-6, 1e-6)) path.pop_back();
  extend(cell, path, to);
  return path;
}

/// `turned(s)`, raised by the lowest parabola that clears the floor: by `lift` over the middle two thirds of the way.
/// Having no corner, it is far quicker to run than a path that hugs the floor.
template <typename Turned>
ObjectPath arc(const ObjectModel& object, Turned turned, int steps, double floor, double lift, const Pose& from,
               const Pose& to) {
  ObjectPath path{from};
  double height = 0;
  for (int step = 1; step < steps; ++step) {
    const double s = static_cast<double>(step) / steps;
    const double missing =
        floor + lift * std::min({1.0, 6 * s, 6 - 6 * s}) - object.hull.lowest(path.emplace_back(turned(s)));
    height = std::max(height, missing / (s * (1 - s)));
  }
  for (int step = 1; step < steps; ++step)
    path[step].translation().z() += height * step * (steps - step) / (steps * steps);
  path.push_back(to);
  return path;
}

}  // namespace

ObjectPath straightPath(const CellModel& cell, const Pose& from, const Pose& to) {
  ObjectPath path{from};
  extend(cell, path, to);
  return path;
}

ObjectPath flipPath(const CellModel& cell, const Pose& from, const Pose& to, double lift) {
  if (lift == 0) return tipPath(cell, from, to);
  const auto [tilt, spin] = tiltAndSpin(from, to);
  const Vector3& com = cell.object.load.com;
  const double startFloor = cell.object.hull.lowest(from);
  const double endFloor = cell.object.hull.lowest(to);
  const double floor = std::max(startFloor, endFloor) + lift;
  const int steps = stepsFor(cell, from, to, std::hypot(spin, tilt.angle()));
  // A low lift blends into the flip; a high one is there to clear something, so it comes first.
  const bool liftsFirst = floor - std::min(startFloor, endFloor) > 0.9 * kStepReaches * cell.robot.reach();
  const auto turned = [&](double s) {
    const Matrix3 rotation =
        rotationAbout(Vector3::UnitZ(), s * spin) * rotationAbout(tilt.axis(), s * tilt.angle()) * from.linear();
    return poseOf(rotation, (1 - s) * apply(from, com) + s * apply(to, com) - rotation * com);
  };
  if (!liftsFirst) return arc(cell.object, turned, std::max(kLeastArcSteps, steps), floor - lift, lift, from, to);
  ObjectPath path{from};
  for (int step = 0; step <= steps; ++step) {
    const Pose pose = turned(static_cast<double>(step) / steps);
    extend(cell, path, shifted(pose, {0, 0, floor - cell.object.hull.lowest(pose)}));
  }
  extend(cell, path, to);
  return path;
}

std::optional<ObjectPath> clearFlipPath(const CellModel& cell, const Pose& from, const Pose& to) {
  for (const double reaches : {0.025, 0.08, 0.14, 0.25, 0.4})
    if (ObjectPath path = flipPath(cell, from, to, reaches * cell.robot.reach()); cell.validator.isValidForObject(path))
      return path;
  return std::nullopt;
}

ObjectPath wayOut(const CellModel& cell, const Pose& pose) {
  constexpr double kFurther = 0.02;
  // Out of a nest, and then up from supports that lie just over each other.
  constexpr int kMostWays = 4;
  ObjectPath path{pose};
  for (int count = 0; count < kMostWays; ++count) {
    const auto way = cell.rules.wayAt(path.back());
    if (!way) break;
    extend(cell, path, shifted(path.back(), way->left * way->direction));
    if (!cell.rules.wayAt(path.back())) path.push_back(shifted(path.back(), kFurther * way->direction));
  }
  return path;
}

ObjectPath between(ObjectPath out, const ObjectPath& middle, const ObjectPath& in) {
  out.insert(out.end(), middle.begin() + 1, middle.end() - 1);
  out.insert(out.end(), in.rbegin() + (out.size() > 1 && isSame(out.back(), in.back()) ? 1 : 0), in.rend());
  return out;
}

ObjectPath slidePath(const CellModel& cell, const ObjectPath& level) {
  if (!cell.rules.lifts()) return level;
  const ObjectPath out = wayOut(cell, level.front());
  ObjectPath raised = level;
  for (Pose& pose : raised) pose.translation() += out.back().translation() - level.front().translation();
  return between(out, raised, wayOut(cell, level.back()));
}

double objectDistance(const CellModel& cell, const Pose& a, const Pose& b) {
  return radiansBetween(a, b) +
         2 * (apply(a, cell.object.load.com) - apply(b, cell.object.load.com)).norm() / cell.robot.reach();
}

}  // namespace ompl::bimanual::detail
