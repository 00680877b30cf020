#include "ompl_bimanual/collision/Bodies.h"

#include "ompl_bimanual/util/Parallel.h"

namespace ompl::bimanual::detail {

RobotBodies::RobotBodies(const Arms& arms)
    : store_(arms), arms_{ArmBodies(*arms[0], store_), ArmBodies(*arms[1], store_, arms_.data())} {
  // The first check needs all of these, and would make them one at a time.
  for (const ArmBodies& bodies : arms_) {
    const Arm& arm = bodies.arm();
    parallelFor(arm.armFrames - 1, [&](int i) { bodies.clearsGrandparent(i + 1, arm.home, Joints::Zero(arm.size())); });
  }
}

ObjectBody::ObjectBody(const std::vector<Shape>& shapes, const Hull& convex)
    : hull(convex), tree(shapes), assembly({{&tree, Pose::Identity()}}), radius(hull.radiusAbout(Vector3::Zero())) {}

}  // namespace ompl::bimanual::detail
