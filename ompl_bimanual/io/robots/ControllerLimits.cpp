#include "ompl_bimanual/io/robots/ControllerLimits.h"

#include <urdf_model/joint.h>
#include <algorithm>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/Polygon.h"
#include "ompl_bimanual/base/geometry/Surface.h"

namespace ompl::bimanual::detail {

namespace {

// From Franka's "Robot and interface specifications".
constexpr std::array<double, 7> kPandaAccelerations{15, 7.5, 10, 12.5, 15, 20, 20};
constexpr double kFr3Acceleration = 10;
constexpr double kFrankaJerkPerAcceleration = 500;
constexpr CartesianLimits kPandaTool{1.7, 13, 2.5, 25};
constexpr CartesianLimits kFr3Tool{3, 9, 2.5, 17};
constexpr std::array<SlowZone, 7> kFr3Zones{{{-2.7501, 2.7501, 0, 6, 0.3},
                                             {-1.7918, 1.7918, 0, 2.585, 0.2},
                                             {-2.9065, 2.9065, 0, 3.5, 0.2},
                                             {-3.0481, -0.1458, 0, 4, 0.3},
                                             {-2.8101, 2.8101, 0, 17, 0.35},
                                             {0.54092, 4.5205, 0, 5.5, 0.35},
                                             {-3.0196, 3.0196, 0, 17, 0.35}}};

// From libfranka's rate_limiting.h. It keeps a margin below each velocity limit, and for the Panda also what the joint
// could gain while three commands are lost.
constexpr std::array<double, 7> kPandaVelocities{2.175, 2.175, 2.175, 2.175, 2.61, 2.61, 2.61};
constexpr std::array<double, 7> kFr3Velocities{2.62, 2.62, 2.62, 2.62, 5.26, 4.18, 5.26};
constexpr double kFrankaVelocityMargin = 1e-3;  // rad/s
constexpr double kPandaLostSeconds = 3e-3;

struct FrankaJoint {
  int index;
  bool isPanda;  ///< Or else it has the FR3's limits.
};

/// Goes by the maker's names, such as `left_fr3_joint4`.
std::optional<FrankaJoint> frankaJointOf(const std::string& name) {
  const int index = name.back() - '1';
  const auto isOf = [&](const char* model) { return name.find(model) != std::string::npos; };
  if (index < 0 || index > 6 || !name.substr(0, name.size() - 1).ends_with("_joint") || isOf("finger")) return {};
  if (isOf("fr3") || isOf("fp3")) return FrankaJoint{index, false};
  return isOf("panda") || isOf("fer_joint") ? std::optional(FrankaJoint{index, true}) : std::nullopt;
}

void addFrankaLimits(Joint& joint, const FrankaJoint& franka, bool hasOwnZone) {
  const double acceleration = franka.isPanda ? kPandaAccelerations[franka.index] : kFr3Acceleration;
  // The controller refuses a command that is at a limit.
  constexpr double kInside = 0.995;
  joint.acceleration = std::min(joint.acceleration, kInside * acceleration);
  joint.jerk = std::min(joint.jerk, kInside * kFrankaJerkPerAcceleration * acceleration);
  if (!franka.isPanda && !hasOwnZone) joint.slowZones.push_back(kFr3Zones[franka.index]);
}

/// The top speed becomes a zone over the whole range. Plans are timed by it, while `check` goes by the URDF's limit.
void keepFrankaMargin(Joint& joint, double topSpeed) {
  joint.slowZones.push_back({.offset = -topSpeed});
  for (SlowZone& zone : joint.slowZones) zone.offset += kFrankaVelocityMargin;
}

double topSpeedOf(const FrankaJoint& franka) {
  const int j = franka.index;
  return franka.isPanda ? kPandaVelocities[j] - kPandaLostSeconds * kPandaAccelerations[j] : kFr3Velocities[j];
}

/// The middle of the link's cross-section at `middle`, across the unit vector `along`. All is in the link's frame.
Vector3 tubeCentreOf(const Link& link, const Vector3& middle, const Vector3& along) {
  constexpr double kHalfSlice = 1e-3;
  const Pose section = poseOf(rotationBetween(Vector3::UnitZ(), along), middle);
  const Pose toSection = relative(section, link.offset);
  const Mesh surface = surfaceOf(link.shapes);
  Eigen::AlignedBox3d bounds;
  for (const auto& triangle : surface.triangles) {
    Polygon corners;
    for (const Vector3& corner : cornersOf(surface, triangle)) corners.push_back(apply(toSection, corner));
    for (const Vector3& point : cut(cut(corners, 2, 1, kHalfSlice), 2, -1, -kHalfSlice)) bounds.extend(point);
  }
  return bounds.isEmpty() ? middle : apply(section, bounds.center());
}

void narrow(Joint& joint, double lower, double upper) {
  joint.lower = std::max(joint.lower, lower);
  joint.upper = std::min(joint.upper, upper);
}

}  // namespace

void addControllerLimits(const UrdfFile& file, const Chain& chain, const std::string& field, Arm& arm) {
  for (int j = 0; j < arm.size(); ++j) {
    Joint& joint = arm.joints[j];
    const urdf::Joint& source = *chain[j];
    if (joint.isHeld() || source.type == urdf::Joint::CONTINUOUS) continue;
    if (const auto& soft = source.safety; soft && soft->soft_lower_limit < soft->soft_upper_limit) {
      narrow(joint, soft->soft_lower_limit, soft->soft_upper_limit);
      if (soft->k_position > 0)
        joint.slowZones.push_back({soft->soft_lower_limit, soft->soft_upper_limit, soft->k_position});
    } else if (soft && (soft->soft_lower_limit != 0 || soft->soft_upper_limit != 0)) {
      arm.risks.push_back({Risk::Remedy::IgnoredLimit, joint.name + ".safety_controller",
                           fmt::format("{}: its soft limits, from {} to {}, leave no range", file.placeOf(source),
                                       soft->soft_lower_limit, soft->soft_upper_limit)});
    }
    const auto braking = file.brakingOf(joint.name);
    if (braking)
      joint.slowZones.push_back({source.limits->lower, source.limits->upper, 0, (*braking)[0], (*braking)[1]});
    const auto franka = frankaJointOf(joint.name);
    if (franka) {
      addFrankaLimits(joint, *franka, braking.has_value());
      arm.cartesianLimits.tighten(franka->isPanda ? kPandaTool : kFr3Tool);
    }
    // Where a zone allows no speed, the joint cannot go.
    for (const SlowZone& zone : joint.slowZones)
      if (const double dead = 0.6 * zone.offset * zone.offset / std::max(1e-9, zone.deceleration); dead > 0)
        narrow(joint, zone.lower + dead, zone.upper - dead);
    if (braking && source.limits->velocity > 0)
      keepFrankaMargin(joint, source.limits->velocity);
    else if (franka)
      keepFrankaMargin(joint, topSpeedOf(*franka));
    if (arm.home[j] < joint.lower || arm.home[j] > joint.upper || joint.isHeld())
      rejectField(field + ".home", "{} is past what the controller of {} allows; choose a value from {} to {}",
                  arm.home[j], joint.name, joint.lower, joint.upper);
  }
}

void addClampGuard(Arm& arm) {
  constexpr std::array kNames{"elbow_joint", "wrist_1_joint", "wrist_2_joint", "wrist_3_joint"};
  const int forearm = arm.flangeFrame - 3;
  for (int k = 0; k < 4; ++k)
    if (!arm.joints[arm.frames[forearm + k].variable].name.ends_with(kNames[k])) return;
  const auto flange = std::ranges::find_if(arm.links, [&](const Link& link) {
    return link.frame == arm.flangeFrame &&
           (link.name.ends_with("tool0") || link.name.ends_with("flange") || link.name.ends_with("ee_link"));
  });
  const double out = flange == arm.links.end() ? 0 : flange->offset.translation().z();
  // The wrist's first joint is parallel to the elbow, and the tube lies somewhere along those two axes.
  const Vector3 span(arm.frames[forearm + 1].origin(0, 3), arm.frames[forearm + 1].origin(1, 3), 0);
  const Vector3 shift(
      0, 0, tubeCentreOf(*std::ranges::find(arm.links, forearm, &Link::frame), span / 2, span.normalized()).z());
  arm.clampGuard = {forearm, {shift, span + shift}, apply(arm.frames[arm.flangeFrame].origin, {0, 0, out})};
}

}  // namespace ompl::bimanual::detail
