#include "ompl_bimanual/io/robots/ArmJoints.h"

#include <algorithm>

#include <fmt/ranges.h>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/io/robots/Risks.h"

namespace ompl::bimanual::detail {
namespace {

/// Some URDFs write an endless joint as one with huge limits. No more than this is searched.
constexpr double kWidestRange = 16 * kTurn;
constexpr double kAssumedRampSeconds = 0.5;
/// In rad/s² and m/s². Some URDFs give a motor's free speed, which no arm reaches in half a second.
constexpr double kMostAssumedTurning = 15;
constexpr double kMostAssumedSliding = 3;
constexpr double kLeastAcceleration = 1e-6;
constexpr double kFarthestHome = 1000;

std::string fieldOf(const JointLimit& limit, const std::string& arm) {
  return limit.mayBeAbsent ? arm + ".joint_limits" : fmt::format("{}.limits.{}", arm, limit.joint);
}

/// As the URDF has it. The limits that it does not give are infinite.
Joint jointOf(const urdf::Joint& source, const JointRates& rates, double home) {
  Joint joint{source.name,
              home - 2 * kTurn,
              home + 2 * kTurn,
              INFINITY,
              rates.acceleration,
              source.type == urdf::Joint::PRISMATIC,
              source.type == urdf::Joint::CONTINUOUS};
  joint.jerk = rates.jerk;
  if (!joint.endless) std::tie(joint.lower, joint.upper) = std::pair(source.limits->lower, source.limits->upper);
  if (source.limits && source.limits->velocity > 0) joint.velocity = source.limits->velocity;
  return joint;
}

void tighten(Joint& joint, const JointLimit& limit, const std::string& field) {
  joint.lower = std::max(joint.lower, limit.lower.value_or(joint.lower));
  joint.upper = std::min(joint.upper, limit.upper.value_or(joint.upper));
  joint.velocity = std::min(joint.velocity, limit.velocity.value_or(joint.velocity));
  if (limit.acceleration && !(*limit.acceleration >= kLeastAcceleration))
    rejectField(fieldOf(limit, field), "an acceleration of {} leaves {} unable to move; give at least {}",
                *limit.acceleration, joint.name, kLeastAcceleration);
  joint.acceleration = std::min(joint.acceleration, limit.acceleration.value_or(joint.acceleration));
  for (const auto& [key, value] : {std::pair("jerk", limit.jerk), {"effort", limit.effort}})
    if (value && !(*value >= kLeastAcceleration))
      rejectField(fieldOf(limit, field), "a limit of {} on its {} leaves {} unable to move; give at least {}", *value,
                  key, joint.name, kLeastAcceleration);
  joint.jerk = std::min(joint.jerk, limit.jerk.value_or(joint.jerk));
  joint.effort = std::min(joint.effort, limit.effort.value_or(joint.effort));
  joint.endless = joint.endless && !limit.lower && !limit.upper;
  if (joint.lower >= joint.upper || joint.velocity <= 0)
    rejectField(fieldOf(limit, field),
                "this leaves {} a range from {} to {} and a velocity of {}; leave it room to move", joint.name,
                joint.lower, joint.upper, joint.velocity);
}

void requireHomeInside(const Joint& joint, double home, const std::string& field) {
  if (!std::isfinite(home) || std::abs(home) > kFarthestHome)
    rejectField(field + ".home", "{} is too large for {}; give radians, or write degrees as 90deg", home, joint.name);
  if (home < joint.lower || home > joint.upper)
    rejectField(field + ".home", "{} is past the limits of {}; choose a value from {} to {}", home, joint.name,
                joint.lower, joint.upper);
}

/// A file that fits none of the joints is the wrong file, and would leave the arm faster than its user thinks.
void requireKnownJoints(const std::vector<JointLimit>& limits, const std::vector<std::string>& names,
                        const std::string& field) {
  const auto applies = [&](const JointLimit& limit) { return std::ranges::count(names, limit.joint) > 0; };
  const bool fileFits =
      std::ranges::any_of(limits, [&](const JointLimit& limit) { return limit.mayBeAbsent && applies(limit); });
  for (const JointLimit& limit : limits)
    if (!applies(limit) && (!limit.mayBeAbsent || !fileFits))
      rejectField(fieldOf(limit, field), "the arm has no joint '{}'; {}", limit.joint, suggest(limit.joint, names));
}

}  // namespace

void readJoints(const ArmDescription& description, const std::string& field, const UrdfFile& file, const Chain& chain,
                int shared, Arm& arm) {
  const auto count = std::ssize(chain);

  if (count > kMaxJoints) {
    std::vector<std::string> names;
    std::ranges::transform(chain, std::back_inserter(names), &urdf::Joint::name);
    rejectField(
        field + ".flange",
        "{} joints lead to '{}' ({}), past the limit of {}; hold {} or more of them still, as in `locked: {{{}: 0}}`",
        count, description.flange, fmt::join(names, ", "), kMaxJoints, count - kMaxJoints, names[0]);
  }
  if (count - shared < 6)
    rejectField(field + ".flange", "{} joints of this arm alone lead to '{}'; name a link behind 6 to {} joints",
                count - shared, description.flange, kMaxJoints);
  if (std::ssize(description.home) != count)
    rejectField(field + ".home",
                "{} values for {} joints; give one for each joint from the base to the flange that is not locked and "
                "mimics no other",
                description.home.size(), count);
  for (const double scale : {description.velocityScale, description.accelerationScale})
    if (std::isnan(scale) || scale < 1e-3 || scale > 1)
      rejectField(field + ".joint_limits", "a scaling factor of {} is out of range; give one from 0.001 to 1", scale);
  const CartesianLimits& tool = description.cartesianLimits;
  for (const double limit : {tool.speed, tool.acceleration, tool.angularSpeed, tool.angularAcceleration})
    if (!(limit >= 1e-3))
      rejectField(field + ".cartesian_limits", "a limit of {} leaves the tool unable to move; give at least 0.001",
                  limit);
  arm.cartesianLimits = tool;
  arm.home = Eigen::Map<const Eigen::VectorXd>(description.home.data(), count);
  std::vector<std::string> assumed;
  for (int j = 0; j < count; ++j) {
    const double home = arm.home[j];
    Joint& joint = arm.joints.emplace_back(jointOf(*chain[j], file.ratesOf(chain[j]->name), home));
    for (const JointLimit& limit : description.limits)
      if (limit.joint == joint.name) tighten(joint, limit, field);
    requireHomeInside(joint, home, field);
    if (!joint.slides) {
      joint.lower = std::max(joint.lower, home - kWidestRange / 2);
      joint.upper = std::min(joint.upper, home + kWidestRange / 2);
    }
    const bool isHeld = j < shared && arm.sharedJoints == 0;
    if (std::isinf(joint.velocity)) {
      joint.velocity = kSuggestedVelocity;
      if (!isHeld)
        arm.risks.push_back(
            {Risk::Remedy::Velocity, joint.name, file.placeOf(*chain[j]) + " has no velocity limit above 0"});
    }
    if (std::isinf(joint.acceleration)) {
      joint.acceleration =
          std::min(joint.velocity / kAssumedRampSeconds, joint.slides ? kMostAssumedSliding : kMostAssumedTurning);
      if (!isHeld)
        assumed.push_back(fmt::format("{:.3g} for {}", joint.acceleration * description.accelerationScale, joint.name));
    }
    joint.velocity *= description.velocityScale;
    joint.acceleration *= description.accelerationScale;
    if (isHeld) joint.lower = joint.upper = home;
  }
  if (!assumed.empty())
    arm.assumedLimits.push_back(
        fmt::format("accelerations of at most {}; `limits` can give the maker's", fmt::join(assumed, ", ")));
  requireKnownJoints(description.limits, arm.jointNames(), field);
}

Drive driveOf(const UrdfFile& file, const urdf::Joint& joint) {
  constexpr int kLongestMimicChain = 16;
  Drive drive{&joint};
  for (int hops = 0; drive.driver->mimic; ++hops) {
    if (hops == kLongestMimicChain) reject("{} mimics itself; let it mimic a driven joint", file.placeOf(joint));
    drive.offset += drive.multiplier * drive.driver->mimic->offset;
    drive.multiplier *= drive.driver->mimic->multiplier;
    drive.driver = &file.mimickedBy(*drive.driver);
  }
  return drive;
}

Chain movingJointsTo(const UrdfFile& file, const ArmDescription& description) {
  Chain chain = file.chainTo(description.flange);
  std::erase_if(
      chain, [&](const urdf::Joint* joint) { return description.locked.contains(driveOf(file, *joint).driver->name); });
  return chain;
}

Chain driversOf(const UrdfFile& file, const Chain& moving) {
  Chain drivers;
  for (const urdf::Joint* joint : moving)
    if (const urdf::Joint* driver = driveOf(file, *joint).driver; std::ranges::count(drivers, driver) == 0)
      drivers.push_back(driver);
  return drivers;
}

void requireLockable(const ArmDescription& description, const std::string& field, const UrdfFile& file,
                     const UrdfFile* gripperFile) {
  for (const auto& entry : description.locked) {
    inField(fmt::format("{}.locked.{}", field, entry.first), [&] {
      const auto& [name, value] = entry;
      const UrdfFile& owner = gripperFile != nullptr && gripperFile->hasJoint(name) ? *gripperFile : file;
      const urdf::Joint& joint = owner.movingJoint(name);
      if (joint.mimic) reject("{} mimics '{}'; lock that one", owner.placeOf(joint), joint.mimic->joint_name);
      if (name == description.gripper.joint) reject("this joint drives the gripper; leave it out");
      const bool isEndless = joint.type == urdf::Joint::CONTINUOUS;
      const double lower = isEndless ? -kFarthestHome : joint.limits->lower;
      const double upper = isEndless ? kFarthestHome : joint.limits->upper;
      if (std::isnan(value) || value < lower || value > upper)
        reject("{} is past its limits; choose a value from {} to {}", value, lower, upper);
    });
  }
}

void keepRangesOfMimics(const UrdfFile& file, const Chain& moving, Arm& arm) {
  for (const urdf::Joint* mimic : moving) {
    const auto [driver, multiplier, offset] = driveOf(file, *mimic);
    if (driver == mimic || multiplier == 0 || mimic->type == urdf::Joint::CONTINUOUS) continue;
    const auto joint = std::ranges::find(arm.joints, driver->name, &Joint::name);
    const auto [lower, upper] =
        std::minmax({(mimic->limits->lower - offset) / multiplier, (mimic->limits->upper - offset) / multiplier});
    // Many a URDF gives a mimic joint a range that means nothing, and which even `home` is outside.
    if (const double home = arm.home[joint - arm.joints.begin()]; home <= lower || home >= upper) continue;
    joint->lower = std::max(joint->lower, lower);
    joint->upper = std::min(joint->upper, upper);
    joint->endless = false;
  }
}

}  // namespace ompl::bimanual::detail
