#include "ompl_bimanual/model/scene/Scans.h"

#include <algorithm>
#include <numbers>

#include "ompl_bimanual/base/Errors.h"

namespace ompl::bimanual::detail {
namespace {

bool mentions(const std::string& text, const std::string& name) {
  const auto isInName = [&](std::size_t at) {
    return at < text.size() && (std::isalnum(static_cast<unsigned char>(text[at])) != 0 || text[at] == '_');
  };
  for (std::size_t at = text.find(name); at != std::string::npos; at = text.find(name, at + 1))
    if (!isInName(at - 1) && !isInName(at + name.size())) return true;
  return false;
}

}  // namespace

std::vector<Obstacle> rawScansOf(const Scene& scene) {
  std::vector<Obstacle> scans;
  for (const auto* obstacles : {&scene.obstacles, &scene.clutter}) {
    for (const Obstacle& obstacle : *obstacles) {
      const auto isMadeOfIt = [&](const Obstacle& other) {
        const auto& mesh = other.shape.mesh;
        return mesh && !mesh->awaitsStart && mesh->cloud == obstacle.shape.mesh->cloud;
      };
      if (obstacle.shape.mesh && obstacle.shape.mesh->awaitsStart && std::ranges::none_of(scene.clutter, isMadeOfIt))
        scans.push_back(obstacle);
    }
  }
  return scans;
}

void requireNoRawScan(const Scene& scene) {
  if (const std::vector<Obstacle> scans = rawScansOf(scene); !scans.empty())
    reject("the scan '{}' has `remove_known`, which needs one query's start; use solve(), or Cell::startingAt() first",
           scans.front().name);
}

std::string withScanHint(const Scene& scene, const std::string& reason) {
  for (const auto* obstacles : {&scene.obstacles, &scene.clutter}) {
    for (const Obstacle& obstacle : *obstacles) {
      const std::string& name = obstacle.name;
      const Shape& shape = obstacle.shape;
      if (!shape.mesh || !shape.mesh->cloud || name.empty() || !mentions(reason, name)) continue;
      const Cloud& cloud = *shape.mesh->cloud;
      // A point's cube reaches this far from it.
      const double enough =
          std::numbers::sqrt3 * cloud.voxel + std::max(scene.settings.tolerance, scene.settings.clearance);
      if (cloud.removeKnown >= enough) continue;
      return fmt::format(
          "{}. If '{}' shows the arms or the object, give it `remove_known: {:.3g}` or more; if it shows a support, "
          "also the sensor's `noise`",
          reason, name, std::ceil(1e3 * enough) / 1e3);
    }
  }
  return reason;
}

}  // namespace ompl::bimanual::detail
