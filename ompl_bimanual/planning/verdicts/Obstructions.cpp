#include "ompl_bimanual/planning/verdicts/Obstructions.h"

#include <fmt/format.h>
#include <map>
#include "ompl_bimanual/model/object/StableFaces.h"
#include "ompl_bimanual/model/scene/SceneRules.h"
#include "ompl_bimanual/model/tools/Tool.h"
#include "ompl_bimanual/motion/chain/Cover.h"
#include "ompl_bimanual/validity/equilibrium/Efforts.h"

namespace ompl::bimanual::detail {

std::optional<std::string> whyNoGraspFits(const CellModel& cell) {
  const auto why = cell.grasping.gripper(0).whyNothingFits();
  return why ? why : cell.grasping.gripper(1).whyNothingFits();
}

std::optional<std::string> whyOutOfReach(const CellModel& cell, const Pose& object) {
  for (int a = 0; a < 2; ++a) {
    const double distance =
        distanceToSurface(*cell.object.surface, apply(object.inverse(), cell.arm(a).reach.shoulder));
    if (distance > cell.robot.touchRange(a) + kSnapMetres)
      return fmt::format(
          "out of the reach of arm '{}': the object comes within {:.3f} m of its shoulder, and its fingers reach "
          "{:.3f} m",
          cell.arm(a).name, distance, cell.robot.touchRange(a));
  }
  return std::nullopt;
}

Heaviness heavinessAt(const CellModel& cell, const Pose& object) {
  // A gripper's moment is its force across the whole object, and its own couple.
  double force = 0;
  double couple = 0;
  for (const GripperDescription* gripper : cell.object.load.grippers) {
    const Tool::Bound bound = Tool::of(*gripper).boundOf(*gripper);
    force += bound.force;
    couple += bound.couple;
  }
  const double weight = cell.object.load.weight;
  Heaviness heavy;
  if (const double payload = cell.arm(0).payload + cell.arm(1).payload; cell.scene.object.mass > payload)
    heavy.toLift = fmt::format(
        "the object is too heavy: it weighs {:.3g} kg, and the arms' payloads leave {:.3g} kg beside their grippers",
        cell.scene.object.mass, payload);
  if (weight <= force) return heavy;
  heavy.toLift = fmt::format("the object is too heavy: it weighs {:.0f} N, and the grippers exert at most {:.0f} N",
                             weight, force);

  const Vector3 com = apply(object, cell.object.load.com);
  const std::vector<Resting::Contact> contacts = cell.resting.contacts(object, kRestingTolerance);
  if (contacts.empty()) return heavy;
  double radius = 0;
  double height = 0;
  for (const Vector3& vertex : cell.object.hull.vertices) {
    radius = std::max(radius, (apply(object, vertex) - com).head<2>().norm());
    for (const Support& support : cell.scene.supports)
      if (std::ranges::count(contacts, &support, &Resting::Contact::support) > 0)
        height = std::max(height, std::abs(apply(object, vertex).z() - topOf(support)));
  }
  // About the point under the centre of mass. It shifts the centre of pressure by no more than `shift`.
  const double moment = couple + force * std::hypot(radius, height);
  const double shift = moment / (weight - force);
  const double margin = cell.resting.margin(object, kRestingTolerance);
  if (margin <= shift) return heavy;
  heavy.toTip = fmt::format("{}; tipping it takes {:.0f} N m, and they exert at most {:.0f} N m", *heavy.toLift,
                            weight * margin, moment + force * margin);

  // Turning about a point at d from the centre of mass, the grippers' lever is at most d + radius. The feet's mean
  // lever is at least d - shift; and at least their mean squared lever, over the longest.
  double friction = INFINITY;
  double nearest = INFINITY;
  for (const Resting::Contact& contact : contacts) {
    friction = std::min(friction, contact.support->friction);
    nearest = std::min(nearest, (apply(object, contact.point) - com).head<2>().norm());
  }
  const double rubbing = friction * (weight - force);
  if (rubbing <= force) return heavy;
  constexpr int kSteps = 200;
  // Beyond this, the first bound alone is enough.
  const double farthest = (rubbing * shift + force * radius + couple) / (rubbing - force);
  for (int step = 0; step <= kSteps; ++step) {
    const double d = farthest * step / kSteps;
    const double lever = (nearest * nearest + d * d - 2 * d * shift) / (d + radius);
    if (rubbing * (lever - farthest / kSteps) <= force * (d + radius) + couple) return heavy;
  }
  heavy.toMove = fmt::format("{}; dragging it takes {:.0f} N", *heavy.toTip, rubbing);
  return heavy;
}

std::optional<std::string> overloadAt(const CellModel& cell, const Pose& object, const GraspSet* known,
                                      const StopCondition& stop) {
  if (!cell.robot.limitsLoad()) return std::nullopt;
  // Grasps that are known are used even after time has run out.
  const GraspSet* grasps = known != nullptr ? known : cell.grasping.grasps(GraspSpacing::Usual, stop);
  if (grasps == nullptr) return std::nullopt;
  const Search search{cell, *grasps};
  HoldsAtPose here(search, object);
  if (findTransfer(here, {object}, {.mustCarry = true, .trials = 400})) return std::nullopt;
  const auto any = findTransfer(here, {object}, {.trials = 400});
  if (!any || !any->holds) return std::nullopt;
  const ClosedChain chain = chainOf(search, *any->holds);
  ArmLimits limits = limitsAt(cell, any->motion.front(), kRestingEffort);
  Split split;
  const Vector6 weight =
      (Vector6() << kWeightReserve * cell.object.load.weight * object.linear().row(2).transpose(), Vector3::Zero())
          .finished();
  const double share =
      Equilibrium(cell.object.load, chain.grasp(0), chain.grasp(1)).demand(weight, limits, split).share;
  if (share <= 1 || std::ranges::max(limits, {}, &ArmLimit::price).price <= 0) return std::nullopt;
  return "the object seems too heavy for " + bindingLimit(cell.robot, limits);
}

std::string whyNoGrasps(const CellModel& cell, int arm) { return cell.grasping.gripper(arm).whyNoGrasps(); }

std::string commonCollision(HoldsAtPose& here, int arm) {
  constexpr int kSampled = 40;
  const Search& search = here.search();
  const int count = std::min(kSampled, here.count(arm, kSampled));
  std::map<std::string, int> tally;
  for (int index = 0; index < count; ++index)
    ++tally[search.cell.exact().collision(search.holding(arm, here.hold(arm, index), here.pose()),
                                          Scope::oneArm(arm, false))];
  const auto most = std::ranges::max_element(tally, {}, [](const auto& entry) { return entry.second; });
  if (most == tally.end() || most->first.empty()) return {};
  const bool isOwn = most->first.find(" " + search.cell.arm(arm).name + "/") != std::string::npos;
  return "most often " + most->first + (isOwn ? "; if those two touch by design, list them in an `srdf`" : "");
}

}  // namespace ompl::bimanual::detail
