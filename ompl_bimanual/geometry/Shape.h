#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <vector>

#include "ompl_bimanual/geometry/Pose.h"

namespace ompl::bimanual {

/// Triangles. The surface may be open, doubled or inside out.
struct Mesh {
  std::vector<Vector3> vertices;
  std::vector<std::array<int, 3>> triangles;
};

/// Reads any format that assimp does, as ROS reads it: node transforms and a COLLADA file's unit apply, its up axis
/// does not. Throws InputError.
std::shared_ptr<const Mesh> loadMesh(const std::filesystem::path& file, const Vector3& scale = Vector3::Ones());

/// The finite points of a PCD or PLY file. Throws InputError.
std::vector<Vector3> loadPoints(const std::filesystem::path& file);

/// The closed surface of the cubes with sides of `voxel` that hold a point. Points that are not finite are passed over.
/// Throws InputError.
std::shared_ptr<const Mesh> voxelMesh(const std::vector<Vector3>& points, double voxel);

/// A piece of collision geometry, placed in its owner's frame. Primitives and closed meshes are solid.
struct Shape {
  enum class Kind : std::uint8_t { Box, Sphere, Cylinder, Mesh };

  static Shape box(const Vector3& size, const Pose& pose = Pose::Identity());
  static Shape sphere(double radius, const Pose& pose = Pose::Identity());
  /// The axis is z.
  static Shape cylinder(double radius, double length, const Pose& pose = Pose::Identity());
  static Shape fromMesh(std::shared_ptr<const Mesh> mesh, const Pose& pose = Pose::Identity());

  Kind kind = Kind::Box;
  Pose pose = Pose::Identity();
  Vector3 size = Vector3::Zero();  ///< A primitive's extents along x, y and z.
  std::shared_ptr<const Mesh> mesh;
};

}  // namespace ompl::bimanual
