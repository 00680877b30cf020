#include "ompl_bimanual/apps/python/Bindings.h"
#include "ompl_bimanual/apps/python/Conversions.h"
#include "ompl_bimanual/apps/python/Warnings.h"
#include "ompl_bimanual/geometry/PlacementClass.h"
#include "ompl_bimanual/geometry/Shape.h"

namespace ompl::bimanual::python {

using namespace nb::literals;

void bindGeometry(nb::module_& module) {
  using MaybePose = const std::optional<Pose>&;

  module.def("pose", &makePose, "xyz"_a = nb::make_tuple(0, 0, 0), "rpy"_a = nb::make_tuple(0, 0, 0),
             "The 4x4 matrix of a pose as URDF writes it.");

  nb::class_<Shape>(module, "Shape", "A piece of collision geometry, placed in its owner's frame.")
      .def_static(
          "box", [](const Vector3& size, MaybePose pose) { return Shape::box(size, orIdentity(pose)); }, "size"_a,
          "pose"_a = nb::none())
      .def_static(
          "sphere", [](double radius, MaybePose pose) { return Shape::sphere(radius, orIdentity(pose)); }, "radius"_a,
          "pose"_a = nb::none())
      .def_static(
          "cylinder",
          [](double radius, double length, MaybePose pose) {
            return Shape::cylinder(radius, length, orIdentity(pose));
          },
          "radius"_a, "length"_a, "pose"_a = nb::none(), "The axis is z.")
      .def_static(
          "mesh",
          [](const std::filesystem::path& file, MaybePose pose, double scale) {
            return Shape::fromMesh(withWarnings([&] { return loadMesh(file, Vector3::Constant(scale)); }),
                                   orIdentity(pose));
          },
          "file"_a, "pose"_a = nb::none(), nb::kw_only(), "scale"_a = 1.0,
          "Reads STEP, 3MF, or any format that assimp does.")
      .def_static(
          "points",
          [](const nb::ndarray<const double, nb::shape<-1, 3>, nb::device::cpu>& rows, double voxel, MaybePose pose,
             double removeKnown, std::optional<double> noise) {
            std::vector<Vector3> points(rows.shape(0));
            for (std::size_t i = 0; i < points.size(); ++i) points[i] = {rows(i, 0), rows(i, 1), rows(i, 2)};
            return Shape::fromMesh(
                withWarnings([&] { return voxelMesh(std::move(points), voxel, removeKnown, noise); }),
                orIdentity(pose));
          },
          "points"_a, "voxel"_a, "pose"_a = nb::none(), nb::kw_only(), "remove_known"_a = 0.0, "noise"_a = nb::none(),
          "The cubes with sides of `voxel` that hold a point. Each query leaves out the points within `remove_known` "
          "of\n"
          "the arms or the object as it starts, and those within `noise` of a support.")
      .def_ro("pose", &Shape::pose)
      .def_ro("size", &Shape::size, "A primitive's extents along x, y and z.");

  module.def(
      "load_points",
      [](const std::filesystem::path& file, double scale, std::optional<bool> applyViewpoint) {
        const std::vector<Vector3> points = withWarnings([&] { return loadPoints(file, scale, applyViewpoint); });
        std::vector<double> values;
        for (const Vector3& point : points) appendRows(values, point);
        return arrayOf(std::move(values), {points.size(), 3});
      },
      "file"_a, nb::kw_only(), "scale"_a = 1.0, "apply_viewpoint"_a = nb::none(),
      "The finite points of a PCD or PLY file, as an n x 3 array.");

  nb::class_<PlacementClass>(module, "PlacementClass", "A face of the object's convex hull on which it is stable.")
      .def_ro("down", &PlacementClass::down, "The face's outward normal, in the object's frame.")
      .def_ro("margin", &PlacementClass::margin, "How far the centre of mass is inside the face's edges.")
      .def("at", &PlacementClass::at, "x"_a, "y"_a, "theta"_a, "z"_a = 0.0,
           "The object's pose with its centre of mass over (x, y), turned by theta, on a support whose top is at z.");
}

}  // namespace ompl::bimanual::python
