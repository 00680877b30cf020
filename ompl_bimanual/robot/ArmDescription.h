#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "ompl_bimanual/geometry/Pose.h"

namespace ompl::bimanual {

/// The `gripper` key of a scene file; docs/files.md explains each field.
struct GripperDescription {
  std::string urdf;  ///< Empty if the gripper is what hangs below the flange.
  Pose mount = Pose::Identity();
  std::string joint;
  double open = 0;
  double closed = 0;
  double stroke = 0;
  std::array<std::string, 2> fingers;
  Pose tcp = Pose::Identity();
  std::array<double, 2> pad{};
  double force = 0;
  double friction = 0;
};

/// One entry of the `arms` key of a scene file.
struct ArmDescription {
  std::string name;
  std::string urdf;  ///< A path, `file://...` or `package://...`.
  Pose base = Pose::Identity();
  std::string flange;
  std::vector<double> home;
  GripperDescription gripper;
};

/// Where files are looked for.
struct SearchPath {
  std::filesystem::path folder;                 ///< Relative paths start here.
  std::vector<std::filesystem::path> packages;  ///< Searched for `package://` before the ROS environment variables.
};

namespace detail {
struct Arm;
}

/// Two arms with their grippers and collision geometry.
using Arms = std::array<std::shared_ptr<const detail::Arm>, 2>;

/// Reads the URDFs and their meshes. Two arms with the same `urdf` and `base` are one robot. Throws InputError.
Arms loadArms(const std::array<ArmDescription, 2>& descriptions, const SearchPath& searchPath = {});

}  // namespace ompl::bimanual
