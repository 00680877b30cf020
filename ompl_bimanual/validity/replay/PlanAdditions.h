#pragma once

#include "ompl_bimanual/scene/Scene.h"
#include "ompl_bimanual/trajectory/Plan.h"

namespace ompl::bimanual::detail {

/// What a plan records of all that comes and goes in `scene`.
std::vector<PlanAddition> recordAdditions(const Scene& scene);

/// Names what the plan was made with and `scene` lacks, with the remedy. Empty if it has it all. Things are told apart
/// by their shapes and places, so one may be renamed, or moved from a file of obstacles into the scene.
std::string missingAdditions(const Scene& scene, const Plan& plan);

}  // namespace ompl::bimanual::detail
