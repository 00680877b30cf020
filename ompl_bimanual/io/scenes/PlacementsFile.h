#pragma once

#include "ompl_bimanual/io/scenes/YamlField.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// The `placements` key of a scene that is otherwise read and valid.
std::map<std::string, Pose> readPlacements(const YamlField& field, const Scene& scene);
/// `scene` has its placements.
std::map<std::string, Region> readRegions(const YamlField& field, const Scene& scene);

}  // namespace ompl::bimanual::detail
