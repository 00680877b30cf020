#include "ompl_bimanual/verdicts/Obstructions.h"

#include <fmt/core.h>

namespace ompl::bimanual::detail {

std::optional<std::string> whyNoGraspFits(const CellModel& cell) {
  const Object& object = cell.scene.object;
  if (object.boxes.empty() || !object.grasps.empty()) return std::nullopt;
  double thinnest = INFINITY;
  for (const Shape& box : object.boxes) thinnest = std::min(thinnest, box.size.minCoeff());
  for (const auto& arm : cell.scene.arms)
    if (thinnest > arm->gripper.stroke)
      return fmt::format(
          "no grasp fits the gripper: the thinnest side of the object is {:.0f} mm, and {} opens {:.0f} mm",
          1e3 * thinnest, arm->name, 1e3 * arm->gripper.stroke);
  return std::nullopt;
}

std::optional<std::string> whyOutOfReach(const CellModel& cell, const Pose& object) {
  for (int a = 0; a < 2; ++a) {
    const double distance = distanceToSurface(*cell.surface, apply(object.inverse(), cell.arm(a).reach.shoulder));
    if (distance > cell.touchRange(a))
      return fmt::format(
          "out of the reach of arm '{}': the object comes within {:.3f} m of its shoulder, and its fingers reach "
          "{:.3f} m",
          cell.arm(a).name, distance, cell.touchRange(a));
  }
  return std::nullopt;
}

std::optional<std::string> whyTooHeavy(const CellModel& cell, const Pose& object, bool maySlide) {
  // One finger pressing alone, or both holding by friction, is the most that a gripper exerts. Its moment is that
  // force across the whole object, and the couple of its fingers. Friction is at the corners of the outer pyramid.
  double force = 0;
  double moment = 0;
  for (const GripperDescription* gripper : cell.load.grippers) {
    const double friction = std::numbers::sqrt2 * gripper->friction;
    force += gripper->force * std::max(std::hypot(1.0, friction), 2 * friction);
    moment += 2 * gripper->force * std::hypot(1.0, friction) * gripper->stroke / 2;
  }
  const double radius = cell.objectRadius;
  moment += force * 2 * radius;
  const double weight = cell.load.weight;
  const double tipping = weight * cell.resting.margin(object, kRestingTolerance);
  if (weight <= force || tipping <= moment) return std::nullopt;
  std::string why = fmt::format(
      "the object is too heavy: it weighs {:.0f} N and takes {:.0f} N m to tip, and the grippers exert at most {:.0f} "
      "N and {:.0f} N m",
      weight, tipping, force, moment);
  if (!maySlide) return why;

  // Turning about a point at d from the centre of mass, the feet rub with a mean lever of at least d - shift, and of
  // at least nearestFoot - d. The ratio of that to the grippers' lever is least where the two bounds meet.
  double friction = INFINITY;
  for (const Support& support : cell.scene.supports) friction = std::min(friction, support.friction);
  double nearestFoot = INFINITY;
  for (const Resting::Contact& contact : cell.resting.contacts(object, kRestingTolerance, INFINITY))
    nearestFoot = std::min(nearestFoot, (object.linear() * (contact.point - cell.load.com)).head<2>().norm());
  const double shift = moment / (weight - force);
  const double rubbing = friction * (weight - force);
  if (rubbing * (nearestFoot - shift) / 2 <= moment + force * (nearestFoot + shift) / 2) return std::nullopt;
  return fmt::format("{}; dragging it takes {:.0f} N", why, rubbing);
}

}  // namespace ompl::bimanual::detail
