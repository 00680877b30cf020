#include "ompl_bimanual/model/bodies/Bodies.h"
#include "ompl_bimanual/model/bodies/SelfPairs.h"

namespace ompl::bimanual::detail {

RobotBodies::RobotBodies(const Arms& arms)
    : store_(arms), arms_{ArmBodies(*arms[0], store_), ArmBodies(*arms[1], store_, arms_.data())} {
  const auto& [first, second] = arms;
  if (!first->sharesRobot) return;
  betweenArms_.emplace(std::max(first->links.size(), second->links.size()));
  for (int i = 0; i < std::ssize(first->links); ++i)
    for (int j = 0; j < std::ssize(second->links); ++j)
      if (!isExemptBetween(*first, first->links[i], *second, second->links[j])) betweenArms_->add(i, j);
}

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
