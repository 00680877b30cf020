#pragma once

#include <cstdint>
#include <exception>

#include <algorithm>
#include <optional>
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/geometry/Shape.h"
#include "ompl_bimanual/model/robot/ClampGuard.h"
#include "ompl_bimanual/model/robot/Exemptions.h"
#include "ompl_bimanual/model/robot/Risk.h"
#include "ompl_bimanual/robot/ArmDescription.h"
#include "ompl_bimanual/robot/Joints.h"

namespace ompl::bimanual::detail {

/// The most frames that an arm's joints may move, the fixed one included and the gripper's left out.
constexpr int kMaxArmFrames = 16;

/// The share of the gripper's travel within which a finger counts as touching.
constexpr double kFingerPlay = 0.04;

/// How far a cup may be pressed into the object, or be off it, and still seal.
constexpr double kCupPlay = 1e-3;

using FramePoses = std::array<Pose, kMaxArmFrames>;
/// Rows: the tool's linear, then angular, velocity in the world.
using Jacobian = Eigen::Matrix<double, 6, Eigen::Dynamic, 0, 6, kMaxJoints>;

/// What one joint moves. Frames are turned so that every joint acts about or along z.
struct Frame {
  int parent = -1;
  Pose origin = Pose::Identity();
  bool slides = false;
  int variable = -1;  ///< The arm's joint that drives it; -1 for the gripper's joint.
  double multiplier = 1;
  double offset = 0;

  Pose at(const Pose& parentPose, double driver) const;
};

struct Link {
  std::string name;
  int frame = 0;
  Pose offset = Pose::Identity();  ///< In its frame.
  std::vector<Shape> shapes;
  int pad = -1;  ///< Which of its tool's pads it is part of. Only those may touch the object.
  /// It is soft, so it keeps no tolerance from the object or from a support.
  bool isSoft = false;
  int parent = -1;  ///< The link that its joint hangs it on, which comes before it.
};

/// Near an end of its range, a controller lets a joint approach it at no more than
/// `gain * distance + sqrt(2 * deceleration * distance) - offset`.
struct SlowZone {
  double lower = 0;
  double upper = 0;
  double gain = 0;
  double deceleration = 0;
  double offset = 0;
};

struct Joint {
  std::string name;
  double lower = 0;
  double upper = 0;
  double velocity = 0;
  double acceleration = 0;
  bool slides = false;
  bool endless = false;  ///< `lower` and `upper` then bound only the planner's search.

  double jerk = INFINITY;
  double effort = INFINITY;
  std::vector<SlowZone> slowZones{};

  /// The velocity limit at a position, going up or down.
  double speedAt(double value, bool upwards) const;
  /// A joint that both arms share stays at `home`, unless the scene lets it move.
  bool isHeld() const { return lower == upper; }
};

/// Mass, first moment and inertia about a frame's origin, in its axes, so that bodies add up.
struct RigidBody {
  double mass = 0;
  Vector3 moment = Vector3::Zero();
  Matrix3 inertia = Matrix3::Zero();

  /// `central` is about the origin of `pose`, which is the centre of mass.
  void add(double kilograms, const Pose& pose, const Matrix3& central);
};

/// The one value by which a plan works a tool: the joint that drives the jaws, or a switch.
struct GripCommand {
  std::string name;
  double open = 0;
  double closed = 0;
  /// Set if it is only on or off, and nothing of the tool moves.
  std::optional<double> switchSeconds{};

  bool isSwitch() const { return switchSeconds.has_value(); }
};

/// A ball that holds every position of a point fixed to the tool, while any shared joints are at `home`.
struct Reach {
  Vector3 shoulder;
  double radius = 0;
  Vector3 wrist;  ///< In the tool's frame.
};

/// An arm with its gripper, standing in the world.
///
/// Frame 0 is the world. Frames 1 to `flangeFrame` are the chain, those up to `armFrames` mimic its joints, and the
/// rest are the gripper's. Parents come first.
struct Arm {
  std::string name;
  std::vector<Frame> frames;
  int flangeFrame = 0;
  int armFrames = 0;
  std::vector<Link> links;
  std::vector<Joint> joints;
  Joints home;
  GripperDescription gripper;
  GripCommand command;
  double gripVelocity = 1;          ///< The limit of the gripper's joint.
  Pose tool = Pose::Identity();     ///< In the flange frame.
  CartesianLimits cartesianLimits;  ///< Of the tool.
  /// The part of Tool::give() that the planner's checks use, in the flange frame.
  Vector3 padsGive = Vector3::Zero();
  Reach reach;
  /// What moves with each of the first `armFrames` frames, with the gripper open. Empty if that is not known.
  std::vector<RigidBody> bodies;
  double payload = INFINITY;  ///< In kilograms, without the gripper.
  bool limitsEffort = false;
  bool mayDroop = false;  ///< Somewhere its own weight takes most of a joint's effort.
  Exemptions exemptions;
  std::optional<ClampGuard> clampGuard;
  bool sharesRobot = false;  ///< Both arms then hold the links that never move.
  /// The first so many joints move both arms: a lift, a waist or a gantry. While they are held there are none, and the
  /// links that they carry count as never moving.
  int sharedJoints = 0;
  unsigned sharedFrames = 0;                  ///< A bit for each frame that only those move. Both arms have its links.
  Pose toLastSharedFrame = Pose::Identity();  ///< From the world, at `home`.
  /// For an arm with joints that both share: the same with those moving if they are held here, and the reverse.
  std::weak_ptr<const Arm> twin;
  /// Why there is no twin whose shared joints move. It matters only to a scene that asks for one.
  std::exception_ptr twinError;
  std::vector<Risk> risks;
  std::vector<std::string> assumedLimits;  ///< See assumedLimitsOf().
  std::string digest;                      ///< Of everything that was read.

  int size() const { return static_cast<int>(joints.size()); }
  bool limitsLoad() const { return limitsEffort || std::isfinite(payload); }
  std::vector<std::string> jointNames() const;
  /// For joint values from the user. Throws InputError.
  void requireSize(const Joints& q) const;
  bool inGripper(const Link& link) const { return link.frame == flangeFrame || link.frame >= armFrames; }
  bool isShared(const Link& link) const { return link.frame < armFrames && (sharedFrames >> link.frame & 1U) != 0; }
  /// Those that move this arm alone.
  int ownJoints() const {
    return size() - sharedJoints - static_cast<int>(std::ranges::count_if(joints, &Joint::isHeld));
  }
  bool hasSpareJoints() const { return ownJoints() > 6; }
  /// Is each frame of the chain a joint by itself? A parallelogram has one that mimics another.
  bool isSerial() const;

  /// The rigid motion by which the shared joints, which `q` begins with, have carried the arm from `home`.
  Pose carriage(const Joints& q) const;
  Vector3 shoulderAt(const Joints& q) const {
    return sharedJoints == 0 ? reach.shoulder : apply(carriage(q), reach.shoulder);
  }
  void poseFrames(const Joints& q, FramePoses& poses) const;
  /// Every link's pose in the world.
  std::vector<Pose> linkPoses(const Joints& q, double grip) const;
  /// The pose of a gripper's link in the flange frame.
  Pose poseInFlange(const Link& link, double grip) const;
  Pose toolPose(const Joints& q) const;
  /// Also returns the tool's pose.
  Pose jacobian(const Joints& q, Jacobian& out) const;

  bool withinLimits(const Joints& q) const;
  /// Would its controller let it follow the straight line in joint space, as far as its own links go?
  bool keepsClampGuard(const Joints& from, const Joints& to) const {
    return !clampGuard || clampGuard->isKept(*this, from, to);
  }
  /// Can the tool be there, going by distance alone, with the shared joints as `q` begins?
  bool mayReach(const Pose& toolPose, const Joints& q) const {
    return (apply(toolPose, reach.wrist) - shoulderAt(q)).squaredNorm() <= reach.radius * reach.radius;
  }

  /// The gripper's joint, moved by a share of its travel towards open.
  double loosened(double grip, double share = kFingerPlay) const;
  bool isOpen(double grip) const { return std::abs(grip - command.open) < 1e-9; }
};

Reach measureReach(const Arm& arm);

}  // namespace ompl::bimanual::detail
