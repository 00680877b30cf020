#include "ompl_bimanual/apps/init/Flanges.h"

#include <algorithm>
#include "ompl_bimanual/base/geometry/Surface.h"

namespace ompl::bimanual::detail {

namespace {

constexpr int kLeastArmJoints = 6;

int drives(const urdf::Joint& joint) { return joint.type != urdf::Joint::FIXED && !joint.mimic ? 1 : 0; }

/// The most driven joints in a row, from this one on.
int longestRun(const UrdfFile& file, const urdf::Joint& joint) {
  int below = 0;
  for (const auto& next : file.link(joint.child_link_name).child_joints)
    below = std::max(below, longestRun(file, *next));
  return drives(joint) + below;
}

bool movesAnything(const UrdfFile& file, const urdf::Joint& joint) {
  return joint.type != urdf::Joint::FIXED ||
         std::ranges::any_of(file.link(joint.child_link_name).child_joints,
                             [&](const auto& next) { return movesAnything(file, *next); });
}

void addFlanges(const UrdfFile& file, const urdf::Link& link, int joints, std::vector<std::string>& flanges) {
  std::vector<const urdf::Joint*> onward;
  for (const auto& joint : link.child_joints)
    if (joints >= kLeastArmJoints ? movesAnything(file, *joint) : joints + longestRun(file, *joint) >= kLeastArmJoints)
      onward.push_back(joint.get());
  if (joints >= kLeastArmJoints && onward.size() != 1) {
    flanges.push_back(link.name);
    return;
  }
  for (const urdf::Joint* joint : onward)
    addFlanges(file, file.link(joint->child_link_name), joints + drives(*joint), flanges);
}

using PosedLinks = std::vector<std::pair<const urdf::Link*, Pose>>;

void addFixedLinks(const UrdfFile& file, const urdf::Link& link, const Pose& pose, PosedLinks& links) {
  links.emplace_back(&link, pose);
  for (const auto& joint : link.child_joints)
    if (joint->type == urdf::Joint::FIXED)
      addFixedLinks(file, file.link(joint->child_link_name),
                    compose(pose, poseOf(joint->parent_to_joint_origin_transform)), links);
}

std::vector<Vector3> pointsOf(UrdfFile& file, const PosedLinks& links) {
  std::vector<Vector3> points;
  for (const auto& [link, pose] : links)
    for (const Vector3& vertex : surfaceOf(file.shapesOf(*link)).vertices) points.push_back(apply(pose, vertex));
  return points;
}

Vector3 middleOf(const std::vector<Vector3>& points, const Vector3& otherwise) {
  Eigen::AlignedBox3d bounds;
  for (const Vector3& point : points) bounds.extend(point);
  return points.empty() ? otherwise : Vector3(bounds.center());
}

}  // namespace

std::vector<std::string> findFlanges(const UrdfFile& file, const std::set<std::string>& members) {
  std::vector<std::string> flanges;
  addFlanges(file, file.root(), 0, flanges);
  const auto keepIfAny = [&](auto wanted) {
    if (std::ranges::any_of(flanges, wanted)) std::erase_if(flanges, std::not_fn(wanted));
  };
  keepIfAny([&](const std::string& flange) {
    const urdf::Joint* last = file.chainTo(flange).back();
    return std::ranges::any_of(members, [&](const std::string& member) {
      return member == last->name || (file.hasLink(member) && std::ranges::count(file.chainTo(member), last) > 0);
    });
  });
  // Legs have no fingers.
  keepIfAny([&](const std::string& flange) {
    return std::ranges::any_of(file.link(flange).child_joints,
                               [&](const auto& joint) { return movesAnything(file, *joint); });
  });
  return flanges;
}

Mounting findMounting(UrdfFile& file, const std::string& last) {
  constexpr double kNearAxis = 0.06;
  constexpr double kSunk = 0.012;
  const urdf::Joint& joint = *file.chainTo(last).back();
  PosedLinks links;
  addFixedLinks(file, file.link(joint.child_link_name), Pose::Identity(), links);
  const std::vector<Vector3> points = pointsOf(file, links);
  const Pose wrist = poseOf(joint.parent_to_joint_origin_transform).inverse();
  Vector3 axis = Vector3(joint.axis.x, joint.axis.y, joint.axis.z).normalized();
  if (axis.dot(middleOf(points, Vector3::Zero()) -
               middleOf(pointsOf(file, {{&file.link(joint.parent_link_name), wrist}}), wrist.translation())) < 0)
    axis = -axis;
  double face = points.empty() ? 0 : -kFarthestLink;
  for (const bool nearAxis : {true, false})
    if (face == -kFarthestLink)
      for (const Vector3& point : points)
        if (!nearAxis || axis.cross(point).norm() < kNearAxis) face = std::max(face, axis.dot(point));

  // By ROS-Industrial's convention, a gripper is mounted on `tool0`, unless something else already is.
  const auto misfit = [&](const auto& entry) -> double {
    const auto& [link, pose] = entry;
    const double out = axis.dot(pose.translation()) - face;
    if (link->name.ends_with("tool0") && link->child_joints.empty() && out > -2 * kSunk) return -1;
    return axis.dot(pose.linear().col(2)) > 0.999 && axis.cross(Vector3(pose.translation())).norm() < 1e-3 &&
                   out > -kSunk
               ? std::abs(out)
               : INFINITY;
  };
  if (const auto& best = *std::ranges::min_element(links, {}, misfit); misfit(best) < kNearAxis)
    return {best.first->name, Pose::Identity()};
  return {joint.child_link_name, poseOf(rotationBetween(Vector3::UnitZ(), axis), std::ceil(1e4 * face) / 1e4 * axis)};
}

}  // namespace ompl::bimanual::detail
