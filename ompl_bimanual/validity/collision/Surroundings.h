#pragma once

#include <optional>
#include <string>
#include <vector>
#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/scene/Scene.h"

namespace ompl::bimanual::detail {

/// Something that never moves, as the object meets it. Its shapes are in the world.
struct Surrounding {
  std::string name;
  std::vector<Shape> shapes;
  double clearance = 0;
  /// The object may rest on it at this height, and sink in as far as into a support. No part of it is higher.
  std::optional<double> top{};
};

/// For a fixture with a face that is flush with a support's top, as a desk's model is with the support that names its
/// top: what lies at each such top, which counts as the support, and the rest. Empty for any other fixture.
std::vector<Surrounding> splitIfFlush(const Scene& scene, const Surrounding& fixture);

/// What the object must keep out of to keep `tolerance` from a support's sides and underside. Its top is the support's.
Shape withMargin(const Support& support, double tolerance);

/// The room over a support's top face, in which a part of the object is above it.
Shape roomAbove(const Support& support);

/// An arm's links that never move and have geometry.
std::vector<Surrounding> stillLinksOf(const Arm& arm, double clearance = 0);

}  // namespace ompl::bimanual::detail
