#include "ompl_bimanual/model/bodies/Bodies.h"

namespace ompl::bimanual::detail {

RobotBodies::RobotBodies(const Arms& arms)
    : store_(arms), arms_{ArmBodies(*arms[0], store_), ArmBodies(*arms[1], store_, arms_.data())} {}

ObjectBody::ObjectBody(const std::vector<Shape>& shapes, const Hull& convex)
    : hull(convex),
      tree(shapes),
      assembly({{&tree, Pose::Identity()}}),
      radius(hull.radiusAbout(Vector3::Zero())),
      lanes(assembly) {
  lanes.radius = static_cast<float>(radius);
  for (const Vector3& corner : hull.vertices)
    hullCorners.push_back(
        {static_cast<float>(corner.x()), static_cast<float>(corner.y()), static_cast<float>(corner.z())});
}

}  // namespace ompl::bimanual::detail
