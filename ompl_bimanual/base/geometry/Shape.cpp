#include "ompl_bimanual/geometry/Shape.h"

namespace ompl::bimanual {

Shape Shape::box(const Vector3& size, const Pose& pose) { return {Kind::Box, pose, size, nullptr}; }

Shape Shape::sphere(double radius, const Pose& pose) {
  return {Kind::Sphere, pose, Vector3::Constant(2 * radius), nullptr};
}

Shape Shape::cylinder(double radius, double length, const Pose& pose) {
  return {Kind::Cylinder, pose, {2 * radius, 2 * radius, length}, nullptr};
}

Shape Shape::fromMesh(std::shared_ptr<const Mesh> mesh, const Pose& pose) {
  return {Kind::Mesh, pose, Vector3::Zero(), std::move(mesh)};
}

}  // namespace ompl::bimanual
