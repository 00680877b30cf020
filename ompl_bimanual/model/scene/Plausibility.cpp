#include "ompl_bimanual/model/scene/Plausibility.h"

#include <algorithm>

#include "ompl_bimanual/base/Warnings.h"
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

  void judge(const std::string& name, const Shape& shape) const {
    if (!shape.mesh) {
      if (const double distance = distanceTo({-shape.size / 2, shape.size / 2}, shape.pose);
          distance > kFarthestFixture * reach_)
        warn("'{}' is {:.3g} m from the arms; check the scale of its `xyz`, which is in metres", name, distance);
    } else if (shape.mesh->cloud) {
      judgeCloud(name, shape.mesh->awaitsStart ? shape.mesh->cloud->points : shape.mesh->vertices, shape.pose);
    } else {
      judgeMesh(name, shape);
    }
  }

 private:
  double distanceTo(const Eigen::AlignedBox3d& box, const Pose& pose) const {
    const auto from = [&](int a) { return box.exteriorDistance(apply(pose.inverse(), arms_[a]->reach.shoulder)); };
    return std::min(from(0), from(1));
  }

  void judgeMesh(const std::string& name, const Shape& shape) const {
    Eigen::AlignedBox3d bounds;
    for (const Vector3& vertex : shape.mesh->vertices) bounds.extend(vertex);
    const double size = bounds.sizes().maxCoeff();
    const double distance = distanceTo(bounds, shape.pose);
    if (size < kSmallestMesh)
      warn(
          "'{}' is only {:.2g} m across; check its `scale`. STEP, 3MF and COLLADA files state their unit, and need "
          "none",
          name, size);
    else if (size > kLargestMesh * reach_ || distance > kFarthestFixture * reach_ ||
             (size > kLargestBeyond * reach_ && distance > kBeyondAnyCarry * reach_))
      warn("'{}' is {:.3g} m across and {:.3g} m from the arms; if its file is in millimetres, set `scale: 0.001`",
           name, size, distance);
  }

  /// A sensor also sees the far wall, so this goes by the nearest tenth of the points.
  void judgeCloud(const std::string& name, const std::vector<Vector3>& points, const Pose& pose) const {
    constexpr std::size_t kSamples = 1000;
    if (points.empty()) {
      warn("the scan '{}' has no points, so its space is taken to be empty; check the sensor if it is not", name);
      return;
    }
    std::vector<double> distances(kSamples);
    for (std::size_t i = 0; i < kSamples; ++i)
      distances[i] = distanceTo(Eigen::AlignedBox3d(points[i * points.size() / kSamples]), pose);
    const auto tenth = distances.begin() + kSamples / 10;
    std::ranges::nth_element(distances, tenth);
    if (*tenth > kLargestBeyond * reach_)
      warn("nine tenths of the scan '{}' are over {:.3g} m from the arms; if it is in millimetres, set `scale: 0.001`",
           name, *tenth);
  }

  const Arms& arms_;
  double reach_;
};

void judgeSupports(const Scene& scene, bool temporary) {
  for (const Support& support : scene.supports)
    if (support.temporary == temporary)
      ScaleJudge(scene.arms).judge(support.name, Shape::box(support.size, support.pose));
}

}  // namespace

void warnOfDoubts(const Scene& scene) {
  if (scene.object.mesh && !scene.object.com && !solidWindingOf(surfaceOf(std::array{*scene.object.mesh})))
    warn(
        "the object's mesh bounds no solid, so its centre of mass is a guess: that of a thin shell. Give `object.com`, "
        "or close the mesh");
  judgeSupports(scene, false);
  for (const Obstacle& obstacle : scene.obstacles) ScaleJudge(scene.arms).judge(obstacle.name, obstacle.shape);
  warnOfDoubtfulAdditions(scene);
}

void warnOfDoubtfulAdditions(const Scene& scene) {
  judgeSupports(scene, true);
  for (const Obstacle& obstacle : scene.clutter) ScaleJudge(scene.arms).judge(obstacle.name, obstacle.shape);
}

}  // namespace ompl::bimanual::detail
