#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>

#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/robot/Joints.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

struct ArmEdits {
  std::array<Vector2, 2> shifts{Vector2::Zero(), Vector2::Zero()};  ///< Of the bases, along the world's x and y.
  std::optional<std::array<Joints, 2>> home{};
};

/// The text of a scene that can be loaded, with these changes, and with its paths as they read from `folder`. Its
/// comments are lost.
std::string editedSceneText(const std::filesystem::path& file, const ArmEdits& edits,
                            const std::filesystem::path& folder);

/// What loadScene() would make of that text. Throws InputError.
Scene loadEditedScene(const std::filesystem::path& file, const ArmEdits& edits);

}  // namespace ompl::bimanual::detail
