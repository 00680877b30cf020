#include "ompl_bimanual/io/robots/ArmStrength.h"

#include <urdf_model/joint.h>
#include <algorithm>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/Random.h"
#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/robot/Dynamics.h"

namespace ompl::bimanual::detail {

namespace {

bool allEqual(const std::vector<double>& values) {
  return std::ranges::count(values, values.front()) == std::ssize(values);
}

/// Returns the gripper's mass.
double readMasses(std::span<const Inertial> inertials, Arm& arm) {
  std::vector<double> own;

  std::vector<RigidBody> bodies(arm.armFrames);
  for (std::size_t i = 0; i < inertials.size(); ++i) {
    const Link& link = arm.links[i];
    const Inertial& inertial = inertials[i];
    if (link.frame == 0 || inertial.mass == 0) continue;
    const bool inGripper = arm.inGripper(link);
    if (!inGripper && !arm.isShared(link)) own.push_back(inertial.mass);
    const double share = arm.isShared(link) ? 0.5 : 1;  // the other arm has the link too
    bodies[inGripper ? arm.flangeFrame : link.frame].add(
        share * inertial.mass,
        compose(inGripper ? arm.poseInFlange(link, arm.command.open) : link.offset, inertial.pose),
        share * inertial.inertia);
  }
  if (own.size() >= 3 && !allEqual(own)) arm.bodies = bodies;
  // The arm's own last link is no part of the payload.
  double gripper = bodies[arm.flangeFrame].mass;
  const auto last = std::ranges::find(arm.links, arm.flangeFrame, &Link::frame);
  gripper -= inertials[last - arm.links.begin()].mass;
  return gripper;
}

/// More than a gripper is likely to weigh: as if the box around each of its links were solid aluminium.
double ampleMassOf(const Arm& arm) {
  constexpr double kDensity = 2700;
  double mass = 0;
  for (const Link& link : arm.links) {
    if (!arm.inGripper(link) || arm.links[link.parent].frame < arm.flangeFrame) continue;
    Eigen::AlignedBox3d bounds;
    for (const Vector3& point : enclosingPoints(link.shapes)) bounds.extend(point);
    if (!bounds.isEmpty()) mass += kDensity * bounds.volume();
  }
  return mass;
}

/// Returns the gripper's whole mass. What its URDF lacks of that is put halfway to the tool.
double completeGripperMass(const ArmDescription& description, double stated, Arm& arm) {
  double mass = std::max(stated, description.gripper.mass.value_or(0));
  if (mass <= 0 && description.payload) {
    mass = ampleMassOf(arm);
    arm.assumedLimits.push_back(
        fmt::format("a gripper of {:.2g} kg, by its size; `gripper.mass` can give the maker's", mass));
  }
  if (!arm.bodies.empty())
    arm.bodies[arm.flangeFrame].add(mass - stated, interpolate(Pose::Identity(), arm.tool, 0.5), Matrix3::Zero());
  return mass;
}

/// Empty if they are plausible.
std::string whyPlaceholders(const std::vector<double>& efforts, Arm trial) {
  constexpr double kRoundAndLarge = 300;
  if (std::ranges::max(efforts) <= 1) return "none is above 1";
  if (allEqual(efforts) && (efforts[0] >= kRoundAndLarge || trial.bodies.empty()))
    return fmt::format("all are {}", efforts[0]);
  for (int j = 0; j < trial.size(); ++j) trial.joints[j].effort = efforts[j] > 0 ? efforts[j] : INFINITY;
  const auto weak = droopAt(trial, trial.home);
  return weak ? fmt::format("{} could not hold the arm at home", trial.joints[*weak].name) : "";
}

bool mayDroop(const Arm& arm) {
  constexpr int kSamples = 200;
  Random random(1);
  Joints q = arm.home;
  for (int sample = 0; sample < kSamples && !arm.bodies.empty(); ++sample) {
    for (int j = 0; j < arm.size(); ++j) q[j] = random.uniform(arm.joints[j].lower, arm.joints[j].upper);
    if (droopAt(arm, q, 0.8 * kRestingEffort)) return true;
  }
  return false;
}

}  // namespace

void readStrength(const ArmDescription& description, const std::string& field, const Chain& chain,
                  std::span<const Inertial> inertials, Arm& arm) {
  const double gripperMass = completeGripperMass(description, readMasses(inertials, arm), arm);
  std::vector<double> efforts;
  efforts.reserve(chain.size());
  for (const urdf::Joint* joint : chain) efforts.push_back(joint->limits ? joint->limits->effort : 0);
  const std::string why = whyPlaceholders(efforts, arm);
  for (int j = 0; j < arm.size(); ++j) {
    Joint& joint = arm.joints[j];
    if (why.empty() && efforts[j] > 0) joint.effort = std::min(joint.effort, efforts[j]);
    arm.limitsEffort = arm.limitsEffort || std::isfinite(joint.effort);
  }
  if (!why.empty())
    arm.assumedLimits.push_back(
        fmt::format("none of the URDF's efforts, which are placeholders ({}); `payload`, or `effort` in `limits`, can "
                    "give the maker's",
                    why));
  if (arm.limitsEffort && arm.bodies.empty())
    arm.assumedLimits.emplace_back(
        "links without weight, since the URDF's masses are missing or placeholders; `payload` can bound the load");
  if (const auto weak = droopAt(arm, arm.home))
    rejectField(field + ".limits",
                "an effort of {} leaves {} too little to move the arm at home, where its weight takes {:.3g}; raise it",
                arm.joints[*weak].effort, arm.joints[*weak].name, std::abs(restingEfforts(arm, arm.home)[*weak]));
  arm.mayDroop = arm.limitsEffort && mayDroop(arm);

  if (!description.payload) return;
  arm.payload = *description.payload - gripperMass;
  if (!std::isfinite(arm.payload) || arm.payload <= 0)
    rejectField(
        field + ".payload",
        "{} kg leaves nothing beside the gripper's {:.3g} kg; give the arm's rating, and `gripper.mass`, in kilograms",
        *description.payload, gripperMass);
}

}  // namespace ompl::bimanual::detail
