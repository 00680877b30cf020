#include "ompl_bimanual/planning/planners/FlipHeuristic.h"

namespace ompl::bimanual::detail {
namespace {

Vector3 perturbation(const Robot& robot, double spread, Random& random) {
  const Vector3 scale(0.25 * robot.reach(), 0.25 * robot.reach(), 1);
  return spread * scale.cwiseProduct(Vector3::NullaryExpr([&] { return random.uniform(-1, 1); }));
}

double comHeight(const CellModel& cell, int placementClass) {
  return apply(cell.resting.classes()[placementClass].reference, cell.object.load.com).z();
}

}  // namespace

Vector3 takeOffOfFlip(const CellModel& cell, const Joints& shared, int placementClass, int target, double spread,
                      Random& random) {
  const Vector2 first = cell.arm(0).shoulderAt(shared).head<2>();
  const Vector2 second = cell.arm(1).shoulderAt(shared).head<2>();
  const Vector2 across = (second - first).norm() > 1e-6 ? (second - first).unitOrthogonal() : Vector2::UnitX();
  const Vector2 midline = (random.below(2) == 0 ? 1 : -1) * across;
  const auto& classes = cell.resting.classes();
  const Vector3 normal = classes[placementClass].reference.linear() * classes[target].down;
  const double theta = normal.head<2>().norm() > 1e-3
                           ? std::atan2(midline.y(), midline.x()) - std::atan2(normal.y(), normal.x())
                           : random.uniform(0, kTurn);
  const Vector2 point =
      (first + second) / 2 + random.uniform(-0.5, 0.3) * (0.4 + spread) * cell.robot.reach() * midline;
  return Vector3(point.x(), point.y(), theta) + perturbation(cell.robot, spread, random);
}

Vector3 landingOfFlip(const CellModel& cell, const Pose& from, int target, double spread, Random& random) {
  const Vector3 normal = from.linear() * cell.resting.classes()[target].down;
  const Pose tipped = poseOf(rotationBetween(normal, -Vector3::UnitZ()) * from.linear(), Vector3::Zero());
  // Anything from turning on the spot to rolling over the edge.
  const Vector3 com = apply(from, cell.object.load.com);
  const double roll = spread * random.uniform() * (com.z() - cell.object.hull.lowest(from) + comHeight(cell, target));
  const Vector3 landing = com + roll * normal;
  return Vector3(landing.x(), landing.y(), cell.resting.coordinates(tipped, target).z()) +
         perturbation(cell.robot, spread, random) / 2;
}

std::vector<ObjectPath> straightTransfers(const CellModel& cell, const Pose& from, const Pose& to, bool tipping) {
  std::vector<ObjectPath> paths;
  const ObjectPath out = wayOut(cell, from);
  const ObjectPath in = wayOut(cell, to);
  if (!cell.validator.isValidForObject(out) || !cell.validator.isValidForObject(in)) return paths;
  if (onOneLevel(out.back(), in.back()))
    if (const ObjectPath slide = straightPath(cell, out.back(), in.back()); cell.validator.isValidForObject(slide))
      return {between(out, slide, in)};
  if (const auto carry = clearFlipPath(cell, out.back(), in.back())) paths.push_back(between(out, *carry, in));
  if (tipping && !onOneLevel(from, to) &&
      std::abs(cell.object.hull.lowest(from) - cell.object.hull.lowest(to)) < kFootTolerance)
    if (ObjectPath tip = flipPath(cell, from, to, 0); cell.validator.isValidForObject(tip))
      paths.push_back(std::move(tip));
  return paths;
}

}  // namespace ompl::bimanual::detail
