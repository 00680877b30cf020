#include "ompl_bimanual/io/robots/ArmStrength.h"

#include <urdf_model/joint.h>
#include <algorithm>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/Random.h"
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
        compose(inGripper ? arm.poseInFlange(link, arm.gripper.open) : link.offset, inertial.pose),
        share * inertial.inertia);
  }
  if (own.size() >= 3 && !allEqual(own)) arm.bodies = bodies;
  // The arm's own last link is no part of the payload.
  double gripper = bodies[arm.flangeFrame].mass;
  const auto last = std::ranges::find(arm.links, arm.flangeFrame, &Link::frame);
  gripper -= inertials[last - arm.links.begin()].mass;
  return gripper;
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
  const double gripperMass = readMasses(inertials, arm);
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
    arm.notices.push_back(
        fmt::format("the URDF's efforts are placeholders ({}), and are left out{}", why,
                    arm.limitsEffort || description.payload ? "" : "; give `payload`, or `effort` in `limits`"));
  if (arm.limitsEffort && arm.bodies.empty())
    arm.notices.emplace_back(
        "the URDF's masses are missing or placeholders, so torques leave out the arm's own weight");
  if (const auto weak = droopAt(arm, arm.home))
    rejectField(field + ".limits",
                "an effort of {} leaves {} too little to move the arm at home, where its weight takes {:.3g}; raise it",
                arm.joints[*weak].effort, arm.joints[*weak].name, std::abs(restingEfforts(arm, arm.home)[*weak]));
  arm.mayDroop = arm.limitsEffort && mayDroop(arm);

  if (!description.payload) return;
  arm.payload = *description.payload - gripperMass;
  if (!std::isfinite(arm.payload) || arm.payload <= 0)
    rejectField(field + ".payload",
                "{} kg leaves nothing beside the gripper's {:.3g} kg; give the arm's rating in kilograms",
                *description.payload, gripperMass);
  if (gripperMass <= 0) arm.notices.emplace_back("the gripper's URDF gives no mass; take it off `payload`");
}

}  // namespace ompl::bimanual::detail
