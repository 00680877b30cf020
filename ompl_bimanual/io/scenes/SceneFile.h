#pragma once

#include "ompl_bimanual/io/scenes/YamlField.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// Where the files that a scene names are looked for.
SearchPath searchPathOf(const YamlField& root, const std::filesystem::path& file);

/// loadScene(), as if `file` held this text.
Scene sceneFromText(const std::string& text, const std::filesystem::path& file);

}  // namespace ompl::bimanual::detail
