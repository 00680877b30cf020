#include "ompl_bimanual/model/robot/SharedJoints.h"

#include <fmt/ranges.h>

#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/model/robot/Dynamics.h"

namespace ompl::bimanual::detail {
namespace {

/// Either arm's `limits` may name a shared joint, and the tighter applies.
void agreeOnLimits(std::array<Arm, 2>& arms) {
  for (int j = 0; j < arms[0].sharedJoints; ++j) {
    Joint& joint = arms[0].joints[j];
    const Joint& other = arms[1].joints[j];
    joint.lower = std::max(joint.lower, other.lower);
    for (double Joint::* limit : {&Joint::upper, &Joint::velocity, &Joint::acceleration, &Joint::jerk, &Joint::effort})
      joint.*limit = std::min(joint.*limit, other.*limit);
    joint.endless = joint.endless && other.endless;
    arms[1].joints[j] = joint;
  }
}

/// An effort that could not hold both arms at home is a placeholder if it is the URDF's, and an error if not.
void requireStrengthAtHome(std::array<Arm, 2>& arms, const std::array<ArmDescription, 2>& descriptions) {
  while (const auto weak = sharedDroopAt(arms[0], arms[1], {arms[0].home, arms[1].home})) {
    const Joint joint = arms[0].joints[*weak];
    const double needed = std::abs(restingEfforts(arms[0], arms[1], {arms[0].home, arms[1].home})[0][*weak]);
    for (int a = 0; a < 2; ++a) {
      if (std::ranges::any_of(descriptions[a].limits, [&](const JointLimit& limit) {
            return limit.joint == joint.name && limit.effort == joint.effort;
          }))
        rejectField(fmt::format("arms[{}].limits", a),
                    "an effort of {} leaves {} too little to move both arms at home, where their weight takes {:.3g}; "
                    "raise it",
                    joint.effort, joint.name, needed);
      arms[a].joints[*weak].effort = INFINITY;
    }
    for (Arm& arm : arms)
      arm.assumedLimits.push_back(
          fmt::format("no limit on the effort of {}, since the URDF's {} could not hold both arms at home; `limits` "
                      "can give the maker's",
                      joint.name, joint.effort));
  }
}

}  // namespace

Arms withMovingTwins(std::array<Arm, 2> held, const std::array<ArmDescription, 2>& descriptions,
                     const TwinBuilder& build) {
  struct Twins {
    std::array<Arm, 2> held;
    std::array<Arm, 2> moving{};
  };
  const auto twins = std::make_shared<Twins>(std::move(held));
  const auto pointerTo = [&](const Arm& arm) { return std::shared_ptr<const Arm>(twins, &arm); };
  try {
    if (twins->held[0].sharesRobot && twins->held[0].joints[0].isHeld()) {
      twins->moving = {build(0, twins->held.data()), build(1, &twins->held[1])};
      agreeOnLimits(twins->moving);
      requireStrengthAtHome(twins->moving, descriptions);
      for (int a = 0; a < 2; ++a) {
        twins->held[a].twin = pointerTo(twins->moving[a]);
        twins->moving[a].twin = pointerTo(twins->held[a]);
      }
    }
  } catch (const InputError&) {
    twins->held[0].twinError = std::current_exception();
  }
  return {pointerTo(twins->held[0]), pointerTo(twins->held[1])};
}

Arms withSharedJoints(const Arms& arms, bool moving) {
  if (moving && arms[0]->twinError) std::rethrow_exception(arms[0]->twinError);
  const Arms twins{arms[0]->twin.lock(), arms[1]->twin.lock()};
  return twins[0] && twins[1] && (arms[0]->sharedJoints > 0) != moving ? twins : arms;
}

std::string heldJointsOf(const Arm& arm) {
  std::vector<std::string> names;
  for (const Joint& joint : arm.joints)
    if (joint.isHeld()) names.push_back(fmt::format("{} at {}", joint.name, joint.lower));
  return fmt::format("{}", fmt::join(names, " and "));
}

}  // namespace ompl::bimanual::detail
