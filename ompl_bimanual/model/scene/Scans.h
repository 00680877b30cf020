#pragma once

#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// False for a cloud that is empty, or that awaits a query's start. Nothing is checked against such an obstacle.
inline bool hasSurface(const Obstacle& obstacle) {
  return !obstacle.shape.mesh || !obstacle.shape.mesh->triangles.empty();
}

/// The clouds with `removeKnown` that Cell::startingAt() has yet to make into obstacles.
std::vector<Obstacle> rawScansOf(const Scene& scene);

/// Throws InputError if there is one, for code that has no query's start to go by.
void requireNoRawScan(const Scene& scene);

/// `reason`, with the remedy of `remove_known` if it says that something touches a cloud.
std::string withScanHint(const Scene& scene, const std::string& reason);

}  // namespace ompl::bimanual::detail
