#include "ompl_bimanual/model/scene/Plausibility.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include "ompl_bimanual/base/Errors.h"
#include "ompl_bimanual/base/geometry/Winding.h"
#include "ompl_bimanual/model/robot/Arm.h"

namespace ompl::bimanual::detail {
namespace {

// In reaches of the longer arm.
constexpr double kLargestMesh = 20;  // a hall; or for a desktop arm, 20 mm read as metres
constexpr double kFarthestFixture = 8;
constexpr double kBeyondAnyCarry = 2;
constexpr double kLargestBeyond = 4;  // of a mesh that is out of the way as well

constexpr double kSmallestMesh = 0.005;  // m: a fixture of 5 m, scaled as if it were in millimetres

class ScaleJudge {
 public:
  explicit ScaleJudge(const Arms& arms) : arms_(arms), reach_(std::max(arms[0]->reach.radius, arms[1]->reach.radius)) {}

  /// Why the shape seems to be in another unit, and the likely remedy. Empty if it does not.
  std::string doubtOf(const Shape& shape) const {
    if (shape.mesh) return shape.mesh->cloud ? doubtOfCloud(shape) : doubtOfMesh(shape);
    const double distance = distanceTo({-shape.size / 2, shape.size / 2}, shape.pose);
    return distance > kFarthestFixture * reach_
               ? fmt::format("it is {:.3g} m from the arms; check the scale of its `xyz`, which is in metres", distance)
               : "";
  }

 private:
  double distanceTo(const Eigen::AlignedBox3d& box, const Pose& pose) const {
    const auto from = [&](int a) { return box.exteriorDistance(apply(pose.inverse(), arms_[a]->reach.shoulder)); };
    return std::min(from(0), from(1));
  }

  std::string doubtOfMesh(const Shape& shape) const {
    Eigen::AlignedBox3d bounds;
    for (const Vector3& vertex : shape.mesh->vertices) bounds.extend(vertex);
    const double size = bounds.sizes().maxCoeff();
    const double distance = distanceTo(bounds, shape.pose);
    if (size < kSmallestMesh)
      return fmt::format("it is only {:.2g} m across; check its `scale`, which STEP, 3MF and COLLADA files do not need",
                         size);
    if (size > kLargestMesh * reach_ || distance > kFarthestFixture * reach_ ||
        (size > kLargestBeyond * reach_ && distance > kBeyondAnyCarry * reach_))
      return fmt::format(
          "it is {:.3g} m across and {:.3g} m from the arms; if its file is in millimetres, set `scale: 0.001`", size,
          distance);
    return {};
  }

  /// A sensor also sees the far wall, so this goes by the nearest tenth of the points.
  std::string doubtOfCloud(const Shape& shape) const {
    constexpr std::size_t kSamples = 1000;
    constexpr std::size_t kFewPoints = 100;  // which may well lie close together
    const Cloud& cloud = *shape.mesh->cloud;
    if (cloud.count > kFewPoints && cloud.extent < kSmallestMesh)
      return fmt::format("its {} points are only {:.2g} m across; check its `scale`", cloud.count, cloud.extent);
    const std::vector<Vector3>& points = shape.mesh->awaitsStart ? cloud.points : shape.mesh->vertices;
    if (points.empty()) return {};
    std::vector<double> distances(kSamples);
    for (std::size_t i = 0; i < kSamples; ++i)
      distances[i] = distanceTo(Eigen::AlignedBox3d(points[i * points.size() / kSamples]), shape.pose);
    const auto tenth = distances.begin() + kSamples / 10;
    std::ranges::nth_element(distances, tenth);
    return *tenth > kLargestBeyond * reach_
               ? fmt::format(
                     "nine tenths of it are over {:.3g} m from the arms; if it is in millimetres, set `scale: 0.001`",
                     *tenth)
               : "";
  }

  const Arms& arms_;
  double reach_;
};

/// The gap that plans keep must dwarf the error of a STEP file's triangles.
void requireFineEnough(const Scene& scene, const std::string& name, const Shape& shape) {
  constexpr double kAlwaysFine = 5e-5;
  constexpr double kShareOfTolerance = 0.1;
  const double needed = shape.mesh ? (shape.mesh->error - kAlwaysFine) / kShareOfTolerance : 0;
  if (needed > scene.settings.tolerance)
    rejectField("settings.tolerance",
                "the triangles of '{}' are up to {:.2g} mm from its surfaces; set `tolerance: {}` or more, or leave "
                "small parts out of its file",
                name, 1e3 * shape.mesh->error, std::ceil(1e4 * needed) / 1e4);
}

void requirePlausibleObstacle(const Scene& scene, const std::string& field, const Obstacle& obstacle) {
  const Shape& shape = obstacle.shape;
  requireFineEnough(scene, obstacle.name, shape);
  if (shape.mesh && shape.mesh->cloud && shape.mesh->cloud->count == 0 && !obstacle.mayBeEmpty)
    rejectField(field,
                "the scan '{}' has no usable point, as from a dead sensor; if its space is known to be free, add "
                "`may_be_empty: true`",
                obstacle.name);
  if (const std::string doubt = obstacle.trueToScale ? "" : ScaleJudge(scene.arms).doubtOf(shape); !doubt.empty())
    rejectField(field, "'{}': {}. If it is as it seems, add `true_to_scale: true`", obstacle.name, doubt);
}

void requirePlausibleSupports(const Scene& scene, bool temporary) {
  for (std::size_t i = 0; i < scene.supports.size(); ++i)
    if (const Support& support = scene.supports[i]; support.temporary == temporary)
      requirePlausibleObstacle(scene, temporary ? "the added support" : fmt::format("supports[{}]", i),
                               {support.name, Shape::box(support.size, support.pose), support.trueToScale});
}

}  // namespace

void requirePlausible(const Scene& scene) {
  if (const auto& mesh = scene.object.mesh) {
    requireFineEnough(scene, "the object", *mesh);
    if (!scene.object.com && !solidWindingOf(surfaceOf(std::array{*mesh})))
      rejectField("object.mesh",
                  "it bounds no solid, so its centre of mass is not known; close the mesh, or give `object.com`. For a "
                  "thin shell that is `com: [{:.4f}]`",
                  fmt::join(comOf(scene.object), ", "));
  }
  for (const auto& arm : scene.arms)
    for (const Link& link : arm->links)
      for (const Shape& shape : link.shapes) requireFineEnough(scene, link.name, shape);
  requirePlausibleSupports(scene, false);
  for (std::size_t i = 0; i < scene.obstacles.size(); ++i)
    requirePlausibleObstacle(scene, fmt::format("obstacles[{}]", i), scene.obstacles[i]);
  requirePlausibleAdditions(scene);
}

void requirePlausibleAdditions(const Scene& scene) {
  requirePlausibleSupports(scene, true);
  for (const Obstacle& obstacle : scene.clutter) requirePlausibleObstacle(scene, "the added obstacle", obstacle);
}

}  // namespace ompl::bimanual::detail
