#pragma once

#include "ompl_bimanual/apps/init/Init.h"
#include "ompl_bimanual/apps/init/Layout.h"
#include "ompl_bimanual/apps/init/RobotSetup.h"

namespace ompl::bimanual::detail {

/// All that goes into a first scene.
struct FirstScene {
  const InitOptions& options;
  const RobotSetup& robot;
  const Layout& layout;
  double scale = 1;
  std::optional<Vector3> com;  ///< Set if the mesh bounds no solid.
};

/// What the user has yet to settle, a sentence each.
std::vector<std::string> guessesOf(const FirstScene& scene);

/// As YAML for a person to edit.
std::string textOf(const FirstScene& scene);

}  // namespace ompl::bimanual::detail
