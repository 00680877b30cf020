#include "ompl_bimanual/model/scene/RawScans.h"

#include <algorithm>
#include <numbers>
#include <unordered_map>

#include "ompl_bimanual/base/geometry/Shells.h"
#include "ompl_bimanual/base/geometry/Voxels.h"
#include "ompl_bimanual/model/bodies/BoxTree.h"
#include "ompl_bimanual/model/robot/Arm.h"
#include "ompl_bimanual/model/scene/SceneRules.h"

namespace ompl::bimanual::detail {
namespace {

/// One shape that a scan may show. It is asked about the points of one voxel at a time.
class KnownShape {
 public:
  /// `owner` is the pose of the shape's owner in the scan's frame.
  KnownShape(const Shape& shape, const Pose& owner, double range)
      : shape_(shape), toShape_(compose(owner, shape.pose).inverse()), range_(range) {
    shape_.pose = Pose::Identity();
    for (const Vector3& point : enclosingPoints(std::array{shape_})) bounds_.extend(point);
  }

  /// Gets ready for points within `radius` of `centre`. False if none of those can be in range.
  bool focus(const Vector3& centre, double radius) {
    const Vector3 local = apply(toShape_, centre);
    if (bounds_.squaredExteriorDistance(local) > (radius + range_) * (radius + range_)) return false;
    region_ = {poseOf(Matrix3::Identity(), local), Vector3::Constant(radius + range_)};
    hasNearby_ = false;
    return true;
  }

  /// A quick test that may miss: a primitive, or the triangle that the last point was near.
  bool isPlainlyNear(const Vector3& point) const {
    const Vector3 local = apply(toShape_, point);
    if (!shape_.mesh) return distanceToPrimitive(shape_, local) <= range_;
    return last_ && distanceToTriangle(*last_, local) <= range_;
  }

  bool isNearSurface(const Vector3& point) {
    const Vector3 local = apply(toShape_, point);
    if (!shape_.mesh || bounds_.exteriorDistance(local) > range_) return false;
    if (!tree_) tree_ = std::make_unique<BoxTree>(std::array{shape_});
    if (!std::exchange(hasNearby_, true)) {
      nearby_.clear();
      tree_->forTrianglesIn(region_, [&](const Triangle& triangle) { nearby_.push_back(triangle); });
    }
    const auto found = std::ranges::find_if(
        nearby_, [&](const Triangle& triangle) { return distanceToTriangle(triangle, local) <= range_; });
    if (found != nearby_.end()) last_ = *found;
    return found != nearby_.end();
  }

  /// A link's collision mesh may stand well clear of the casing that a sensor sees. For a point not near the surface.
  bool encloses(const Vector3& point) {
    const Vector3 local = apply(toShape_, point);
    if (!shape_.mesh || !bounds_.contains(local)) return false;
    // No surface comes between two such points that are this close.
    if (inside_ && (*inside_ - local).norm() < 2 * range_) return true;
    if (!shells_) shells_ = std::make_unique<Shells>(*shape_.mesh);
    if (!shells_->enclose(local)) return false;
    inside_ = local;
    return true;
  }

 private:
  Shape shape_;
  Pose toShape_;
  double range_;
  Eigen::AlignedBox3d bounds_;
  std::unique_ptr<BoxTree> tree_;
  std::unique_ptr<Shells> shells_;
  Bounds region_;
  bool hasNearby_ = false;
  std::vector<Triangle> nearby_;
  std::optional<Triangle> last_;
  std::optional<Vector3> inside_;
};

/// The supports come first.
std::vector<KnownShape> knownShapesOf(const Scene& scene, const Configuration& state, const Shape& scan) {
  const Cloud& cloud = *scan.mesh->cloud;
  std::vector<KnownShape> known;
  const auto add = [&](const std::vector<Shape>& shapes, const Pose& pose) {
    for (const Shape& shape : shapes) known.emplace_back(shape, relative(scan.pose, pose), cloud.removeKnown);
  };
  for (const Support& support : scene.supports)
    known.emplace_back(Shape::box(support.size), relative(scan.pose, support.pose), cloud.noise);
  if (cloud.removeKnown == 0) return known;
  if (state.object.matrix().allFinite()) add(shapesOf(scene.object), state.object);
  for (int a = 0; a < 2; ++a) {
    const Arm& arm = *scene.arms[a];
    // Whoever asks refuses such a state, and says why.
    if (state.arms[a].size() != arm.size() || !state.arms[a].allFinite()) continue;
    const std::vector<Pose> poses = arm.linkPoses(state.arms[a], state.grippers[a]);
    for (std::size_t i = 0; i < poses.size(); ++i) add(arm.links[i].shapes, poses[i]);
  }
  return known;
}

/// The points of each voxel, as a chain of indices that ends in -1. Those plainly near one of `passed` are left out.
struct PointsByVoxel {
  PointsByVoxel(const Cloud& cloud, std::span<const KnownShape> passed) : next(cloud.points.size()) {
    auto voxel = first.end();
    for (int i = 0; i < std::ssize(next); ++i) {
      if (std::ranges::any_of(passed, [&](const KnownShape& shape) { return shape.isPlainlyNear(cloud.points[i]); }))
        continue;
      // A scan's neighbours mostly share one.
      if (const std::int64_t key = voxelKeyOf(cloud.points[i], cloud.voxel);
          voxel == first.end() || voxel->first != key)
        voxel = first.try_emplace(key, -1).first;
      next[i] = std::exchange(voxel->second, i);
    }
  }

  std::unordered_map<std::int64_t, int> first;
  std::vector<int> next;
};

}  // namespace

Shape withoutKnown(const Shape& scan, const Scene& scene, const Configuration& state) {
  const Cloud& cloud = *scan.mesh->cloud;
  std::vector<KnownShape> known = knownShapesOf(scene, state, scan);
  // Most of a scan is of a table or two, and testing a few of those costs less than finding a point's voxel.
  constexpr std::size_t kFewSupports = 3;
  const PointsByVoxel points(cloud, std::span(known).first(std::min(kFewSupports, scene.supports.size())));
  std::vector<std::int64_t> kept;
  std::vector<KnownShape*> near;
  const auto isKnown = [&](const Vector3& point) {
    return std::ranges::any_of(near, [&](const KnownShape* shape) { return shape->isPlainlyNear(point); }) ||
           std::ranges::any_of(near, [&](KnownShape* shape) { return shape->isNearSurface(point); }) ||
           std::ranges::any_of(near, [&](KnownShape* shape) { return shape->encloses(point); });
  };
  for (const auto& [key, first] : points.first) {
    const Vector3 centre = cloud.voxel * ((cloud.points[first] / cloud.voxel).array().floor() + 0.5);
    near.clear();
    for (KnownShape& shape : known)
      if (shape.focus(centre, std::numbers::sqrt3 / 2 * cloud.voxel)) near.push_back(&shape);
    int unknown = first;
    while (unknown >= 0 && isKnown(cloud.points[unknown])) unknown = points.next[unknown];
    if (unknown >= 0) kept.push_back(key);
  }
  auto mesh = std::make_shared<Mesh>(surfaceOfVoxels(std::move(kept), cloud.voxel));
  mesh->cloud = scan.mesh->cloud;
  return Shape::fromMesh(std::move(mesh), scan.pose);
}

}  // namespace ompl::bimanual::detail
