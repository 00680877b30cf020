#pragma once

#include <optional>
#include <string>
#include <vector>
#include "ompl_bimanual/util/Work.h"

namespace ompl::bimanual::detail {

/// The options of `bimanual init`; docs/guide.md explains them.
struct InitOptions {
  std::string urdf;
  std::string flange;
  std::string gripper;
  std::vector<std::string> gripperJoints;
  std::string mesh;
  std::optional<double> scale;
  double mass = 0;
  std::vector<std::string> packages;
  std::vector<std::string> xacroArguments;
  std::string moveit;
  std::vector<std::string> cups;
  std::optional<double> force;
  std::optional<double> friction;
  std::string output;
  WorkOptions work{};
};

struct InitResult {
  int classes = 0;
  int placements = 0;
  double scale = 1;
  std::string srdf;  ///< Of the MoveIt config that was taken, if one was.
  std::vector<std::string> guessed;
  std::string trouble;  ///< Empty unless no plan was found in the scene.
};

/// Writes a first scene for an arm and an object, and plans in it. Throws InputError, and then leaves no file.
InitResult initScene(const InitOptions& options);

}  // namespace ompl::bimanual::detail
