#include "ompl_bimanual/base/geometry/Voxels.h"

#include <algorithm>

#include "ompl_bimanual/base/Errors.h"

namespace ompl::bimanual {
namespace detail {
namespace {

/// Three indices in one number, so that a neighbour is a fixed step away.
constexpr int kIndexBits = 21;
constexpr std::int64_t kIndexOffset = std::int64_t{1} << (kIndexBits - 1);
constexpr std::int64_t stepAlong(int axis) { return std::int64_t{1} << (kIndexBits * (axis % 3)); }

void sortUniquely(std::vector<std::int64_t>& keys) {
  std::ranges::sort(keys);
  keys.erase(std::ranges::unique(keys).begin(), keys.end());
}

/// Without its points.
Cloud checkedCloud(const std::vector<Vector3>& points, double voxel) {
  constexpr double kFarthest = 1000;
  if (std::isnan(voxel) || voxel < 0.001 || voxel > 1)
    reject("a voxel of {} is out of range; give 0.001 to 1 m", voxel);
  Cloud cloud{voxel};
  Eigen::AlignedBox3d bounds;
  for (const Vector3& point : points) {
    if (!point.allFinite()) continue;
    if (point.squaredNorm() > kFarthest * kFarthest)
      reject(
          "a point is {:.4g} m from the origin, past the limit of {}; if the cloud is in millimetres, set `scale: "
          "0.001`",
          point.norm(), kFarthest);
    bounds.extend(point);
    ++cloud.count;
  }
  if (cloud.count > 0) cloud.extent = bounds.sizes().maxCoeff();
  return cloud;
}

}  // namespace

std::int64_t voxelKeyOf(const Vector3& point, double voxel) {
  std::int64_t key = 0;
  for (int axis = 0; axis < 3; ++axis)
    key += stepAlong(axis) * (kIndexOffset + static_cast<std::int64_t>(std::floor(point[axis] / voxel)));
  return key;
}

Mesh surfaceOfVoxels(std::vector<std::int64_t> voxels, double voxel) {
  constexpr std::size_t kMostFaces = 2'000'000;
  sortUniquely(voxels);
  std::vector<std::int64_t> corners;  // four to a face, anticlockwise from outside
  for (const std::int64_t key : voxels) {
    for (int axis = 0; axis < 3; ++axis) {
      const std::int64_t out = stepAlong(axis);
      const std::int64_t u = stepAlong(axis + 1);
      const std::int64_t v = stepAlong(axis + 2);
      if (!std::ranges::binary_search(voxels, key - out))
        corners.insert(corners.end(), {key, key + v, key + u + v, key + u});
      if (!std::ranges::binary_search(voxels, key + out))
        corners.insert(corners.end(), {key + out, key + out + u, key + out + u + v, key + out + v});
    }
    if (corners.size() > 4 * kMostFaces)
      reject("voxels of {} m have more than the limit of {} open faces; make `voxel` larger", voxel, kMostFaces);
  }
  std::vector<std::int64_t> distinct = corners;
  sortUniquely(distinct);

  Mesh mesh;
  for (const std::int64_t key : distinct) {
    const auto along = [&](int axis) {
      const std::int64_t index = key / stepAlong(axis) % stepAlong(1) - kIndexOffset;
      return voxel * static_cast<double>(index);
    };
    mesh.vertices.emplace_back(along(0), along(1), along(2));
  }
  for (std::size_t face = 0; face < corners.size(); face += 4) {
    std::array<int, 4> quad{};
    for (int k = 0; k < 4; ++k)
      quad[k] = static_cast<int>(std::ranges::lower_bound(distinct, corners[face + k]) - distinct.begin());
    mesh.triangles.insert(mesh.triangles.end(), {{quad[0], quad[1], quad[2]}, {quad[0], quad[2], quad[3]}});
  }
  return mesh;
}

}  // namespace detail

std::shared_ptr<const Mesh> voxelMesh(const std::vector<Vector3>& points, double voxel) {
  const Cloud cloud = detail::checkedCloud(points, voxel);
  std::vector<std::int64_t> voxels;
  for (const Vector3& point : points) {
    if (!point.allFinite()) continue;
    // A scan's neighbours mostly share one.
    if (const auto key = detail::voxelKeyOf(point, voxel); voxels.empty() || voxels.back() != key)
      voxels.push_back(key);
  }
  auto mesh = std::make_shared<Mesh>(detail::surfaceOfVoxels(std::move(voxels), voxel));
  mesh->cloud = std::make_shared<Cloud>(cloud);
  return mesh;
}

std::shared_ptr<const Mesh> voxelMesh(std::vector<Vector3> points, double voxel, double removeKnown,
                                      std::optional<double> noise) {
  constexpr double kUsualNoise = 0.01;
  for (const auto& [key, range] : {std::pair("remove_known", removeKnown), {"noise", noise.value_or(0)}})
    if (std::isnan(range) || range < 0 || range > 1)
      detail::reject("a `{}` of {} is out of range; give 0 to 1 m", key, range);
  if (removeKnown == 0 && !noise) return voxelMesh(points, voxel);
  Cloud cloud = detail::checkedCloud(points, voxel);
  std::erase_if(points, [](const Vector3& point) { return !point.allFinite(); });
  cloud.removeKnown = removeKnown;
  cloud.noise = noise.value_or(kUsualNoise);
  cloud.points = std::move(points);
  return std::make_shared<Mesh>(Mesh{{}, {}, std::make_shared<Cloud>(std::move(cloud)), true});
}

}  // namespace ompl::bimanual
