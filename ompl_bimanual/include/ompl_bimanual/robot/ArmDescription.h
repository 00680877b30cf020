#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ompl_bimanual/geometry/Pose.h"
#include "ompl_bimanual/robot/CartesianLimits.h"

namespace ompl::bimanual {

/// The `gripper` key of a scene file; docs/scenes.md explains each field.
///
/// `force` and `friction` must be given. Any of the rest that is left empty or zero is derived from the URDF.
struct GripperDescription {
  enum class Kind : std::uint8_t { Jaws, Suction };

  std::string urdf{};  ///< Empty if the gripper is what hangs below the flange.
  Pose mount = Pose::Identity();
  std::string joint{};
  double open = 0;
  double closed = 0;
  double stroke = 0;
  std::array<std::string, 2> fingers{};
  std::optional<Pose> tcp{};
  std::array<double, 2> pad{};
  double force = 0;
  double friction = 0;

  /// A suction tool has `cups`, and no `joint`, `open`, `closed`, `stroke` or `fingers`.
  Kind kind = Kind::Jaws;
  std::vector<std::string> cups{};
  double switchTime = 0.3;  ///< Seconds for the vacuum to build up, or to let go.

  std::optional<double> speed{};  ///< How fast the gap between the pads changes, in m/s.
  std::optional<double> mass{};   ///< For a gripper whose URDF gives none, or too little.
};

/// Tightens what the URDF says of one joint.
struct JointLimit {
  std::string joint;
  std::optional<double> lower{};
  std::optional<double> upper{};
  std::optional<double> velocity{};
  std::optional<double> acceleration{};  ///< Without it, here or in the URDF, one is assumed.
  bool mayBeAbsent = false;              ///< For a list that also covers other arms.
  std::optional<double> jerk{};
  std::optional<double> effort{};
};

/// One entry of the `arms` key of a scene file. Files are paths, `file://...` or `package://...`.
struct ArmDescription {
  std::string name;
  std::string urdf;
  Pose base = Pose::Identity();
  std::string flange{};
  std::vector<double> home{};
  GripperDescription gripper{};
  std::map<std::string, std::string> xacroArguments{};
  std::string srdf{};
  std::vector<JointLimit> limits{};
  /// The most that the arm may bear at its flange, gripper included, in kilograms.
  std::optional<double> payload{};
  /// MoveIt's scaling factors, for all the joints.
  double velocityScale = 1;
  double accelerationScale = 1;
  /// Links, of the arm or its gripper, that may have no collision geometry.
  std::vector<std::string> uncheckedLinks{};
  /// Links whose meshes are as small or as large as they seem.
  std::vector<std::string> trueToScale{};
  /// What is left out of a `joint_limits` file or of the URDF, as JOINT, KEY or JOINT.KEY.
  std::vector<std::string> ignoredLimits{};
  /// Pairs of links that may touch, beside those of the SRDF.
  std::vector<std::array<std::string, 2>> disabledCollisions{};
  CartesianLimits cartesianLimits{};  ///< Of the gripper's `tcp`.
  /// Joints that stand still at these values, on the way to the flange or not. They are in no list of joint values.
  std::map<std::string, double> locked{};
};

/// Where files are looked for.
struct SearchPath {
  std::filesystem::path folder{};                 ///< Relative paths start here.
  std::vector<std::filesystem::path> packages{};  ///< Searched for `package://` before the ROS environment variables.
  /// The folder that `package://NAME` stands for, by NAME, which may go on into the package. These come first.
  std::map<std::string, std::filesystem::path> packageFolders{};
};

namespace detail {
struct Arm;
}

/// Two arms with their grippers and collision geometry.
using Arms = std::array<std::shared_ptr<const detail::Arm>, 2>;

/// Reads the URDFs and their meshes. Two arms with the same `urdf` and `base` are one robot. Throws InputError.
Arms loadArms(const std::array<ArmDescription, 2>& descriptions, const SearchPath& searchPath = {});

}  // namespace ompl::bimanual
