#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "ompl_bimanual/geometry/Pose.h"

namespace ompl::bimanual {

/// What voxelMesh() was given.
struct Cloud {
  double voxel = 0;
  double removeKnown = 0;
  std::vector<Vector3> points{};  ///< Kept only for a raw scan.
  double noise = 0;
  std::size_t count = 0;  ///< Of the finite points.
  double extent = 0;      ///< The longest side of the box around them.
};

/// Triangles. The surface may be open, doubled or inside out.
struct Mesh {
  std::vector<Vector3> vertices;
  std::vector<std::array<int, 3>> triangles;
  /// Set if this stands for a cloud. Only then may it have no triangles.
  std::shared_ptr<const Cloud> cloud{};
  /// The cloud is a raw scan, and gets its triangles from Cell::startingAt().
  bool awaitsStart = false;
  /// How far the triangles are from the curved surfaces that they stand for, where that is known.
  double error = 0;
};

/// Reads STEP and 3MF in the units that they state, and any other format that assimp does as ROS reads it: node
/// transforms and a COLLADA file's unit apply, its up axis does not. Throws InputError.
std::shared_ptr<const Mesh> loadMesh(const std::filesystem::path& file, const Vector3& scale = Vector3::Ones());

/// The finite points of a PCD or PLY file. Throws InputError.
std::vector<Vector3> loadPoints(const std::filesystem::path& file);
/// The same, multiplied by `scale`. The file may state its sensor's pose, as a PCD's VIEWPOINT does. That is applied if
/// `applyViewpoint` is true; if it is not given, such a file is refused.
std::vector<Vector3> loadPoints(const std::filesystem::path& file, double scale,
                                std::optional<bool> applyViewpoint = {});

/// The closed surface of the cubes with sides of `voxel` that hold a point. Points that are not finite are passed over.
/// Throws InputError.
std::shared_ptr<const Mesh> voxelMesh(const std::vector<Vector3>& points, double voxel);
/// The same for a raw scan, as an obstacle: each query leaves out the points within `removeKnown` metres of the arms or
/// the object as it starts, and those within `noise` of a support. That is 0.01 by default. With a `removeKnown` of 0
/// and no `noise`, the scan is not raw.
std::shared_ptr<const Mesh> voxelMesh(std::vector<Vector3> points, double voxel, double removeKnown,
                                      std::optional<double> noise = {});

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
