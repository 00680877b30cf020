#include "ompl_bimanual/validity/replay/PlanAdditions.h"

#include <fmt/format.h>

#include <algorithm>

#include <ranges>
#include "ompl_bimanual/base/Digest.h"
#include "ompl_bimanual/base/geometry/PoseMath.h"
#include "ompl_bimanual/base/geometry/Surface.h"
#include "ompl_bimanual/model/bodies/Boxes.h"

namespace ompl::bimanual::detail {
namespace {

/// A raw scan goes by its points, since its triangles depend on where the query starts.
std::string shapeKeyOf(const Shape& shape) {
  // Two scans differ in nearly every point.
  constexpr std::size_t kSampledPoints = 4096;
  if (!shape.mesh) return std::array{"box", "sphere", "cylinder"}[static_cast<int>(shape.kind)];
  Digest digest;
  if (const auto& cloud = shape.mesh->cloud; cloud && !cloud->points.empty()) {
    digest.add(cloud->voxel).add(static_cast<double>(cloud->points.size()));
    for (std::size_t i = 0; i < cloud->points.size(); i += 1 + cloud->points.size() / kSampledPoints)
      digest.add(std::span(cloud->points[i].data(), 3));
  } else {
    addTo(digest, Shape::fromMesh(shape.mesh));
  }
  return digest.hex();
}

PlanAddition recordOf(const Obstacle& obstacle) {
  return {PlanAddition::Kind::Obstacle, obstacle.name, shapeKeyOf(obstacle.shape), obstacle.shape.pose,
          obstacle.shape.size};
}

PlanAddition recordOf(const Support& support) {
  return {PlanAddition::Kind::Support, support.name, "box", support.pose, support.size};
}

PlanAddition recordOf(const Nest& nest) { return {PlanAddition::Kind::Nest, nest.name, "", nest.pose}; }

/// Poses may have been typed again with fewer digits, and a box may be described along other axes.
bool isSameThing(const PlanAddition& a, const PlanAddition& b) {
  constexpr double kTyped = 1e-4;
  if (a.kind != b.kind || a.shape != b.shape) return false;
  if (a.shape != "box") return isNear(a.pose, b.pose, kTyped, kTyped) && (a.size - b.size).isZero(kTyped);
  const auto corners = std::views::iota(0U, 8U);
  return std::ranges::all_of(corners, [&](unsigned own) {
    return std::ranges::any_of(corners, [&](unsigned other) {
      return (Bounds{a.pose, a.size / 2}.corner(own) - Bounds{b.pose, b.size / 2}.corner(other)).isZero(kTyped);
    });
  });
}

}  // namespace

std::vector<PlanAddition> recordAdditions(const Scene& scene) {
  std::vector<PlanAddition> added;
  // A raw scan is there twice once it has been filtered.
  for (const Obstacle& obstacle : scene.clutter)
    if (!obstacle.shape.mesh || !obstacle.shape.mesh->awaitsStart) added.push_back(recordOf(obstacle));
  for (const Support& support : scene.supports)
    if (support.temporary) added.push_back(recordOf(support));
  for (const Nest& nest : scene.nests)
    if (nest.temporary) added.push_back(recordOf(nest));
  return added;
}

std::string missingAdditions(const Scene& scene, const Plan& plan) {
  if (plan.madeWith.empty()) return {};
  std::vector<PlanAddition> present;
  const auto addAll = [&](const auto& things) {
    for (const auto& thing : things) present.push_back(recordOf(thing));
  };
  addAll(scene.obstacles);
  addAll(scene.clutter);
  addAll(scene.supports);
  addAll(scene.nests);
  for (const PlanAddition& wanted : plan.madeWith)
    if (std::ranges::none_of(present, [&](const PlanAddition& thing) { return isSameThing(wanted, thing); }))
      return fmt::format(
          "the plan was made with the {} '{}', which is missing here or has changed; give the obstacles that it was "
          "made with, or plan again",
          std::array{"obstacle", "support", "nest"}[static_cast<int>(wanted.kind)], wanted.name);
  return {};
}

}  // namespace ompl::bimanual::detail
